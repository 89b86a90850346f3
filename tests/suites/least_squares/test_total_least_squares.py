"""The task `total-least-squares` and its methods."""

import numpy as np
import pytest
import scipy.linalg
from altered import nudged
from hypothesis import given
from hypothesis import strategies as st
from mpmath import mp
from numpy.linalg import LinAlgError, norm
from verdicts import assert_caught, assert_keeps_claims

import matassay
from matassay import InputError
from matassay._discovery.suites import find_case
from matassay._reporting.advice import requires_advice
from matassay.algorithms import total_least_squares as ours

TASK = "total-least-squares"
A, B = np.split(np.random.default_rng(7).standard_normal((6, 5)), [4], axis=1)
B = A.sum(axis=1) + B[:, 0] / 3
WEIGHTS = {"row_weights": np.linspace(1, 3, 6), "column_weights": np.linspace(5, 1, 5)}


def tls(least_vector, unweight=True):
    def method(A, b, row_weights=None, column_weights=None):
        d = np.ones(len(b)) if row_weights is None else row_weights
        t = np.ones(A.shape[1] + 1) if column_weights is None else column_weights
        C = d[:, None] * np.column_stack([A, b]) * t
        if (v := least_vector(C / 2.0 ** np.frexp(abs(C).max())[1])) is None:
            return None
        z = v * (t if unweight else 1)
        return -z[:-1] / z[-1]

    return method


def last_vector(C):
    return scipy.linalg.svd(C, lapack_driver="gesvd")[2][-1]


def last_vector_of_triangle(C):
    R = np.linalg.qr(np.vstack([C, np.zeros(C.shape[1])]), mode="r")
    return np.linalg.svd(R)[2][-1]


def projection(C, zero=1e-13):
    _, s, Vh = np.linalg.svd(C)
    s = np.pad(s, (0, len(Vh) - len(s)))
    cluster = Vh[s <= s[-1] + 1e-14 * s[0]]
    return cluster[:, -1] @ cluster if norm(cluster[:, -1]) > zero else None


def by_projecting_out(A, b, exact_columns, row_weights=1.0, column_weights=1.0):
    t, k = column_weights * np.ones(A.shape[1] + 1), exact_columns
    C = (row_weights * np.column_stack([A, b]).T).T * t
    Q, R = np.linalg.qr(C[:, :k])
    v = last_vector(C[:, k:] - Q @ (Q.T @ C[:, k:]))
    z = t * np.append(-scipy.linalg.solve_triangular(R, Q.T @ C[:, k:] @ v), v)
    return -z[:-1] / z[-1]


def test_catalogue_keeps_its_claims():
    results = assert_keeps_claims(TASK)
    unvaried = [r for r in results if "argument" not in r.case]
    assert {r.verdict for r in unvaried if r.implementation == "tls-mixed"} == {"pass"}
    assert_keeps_claims(TASK, families="narrow-gap", dtypes=["float32", "complex128"])
    families = ["many-solutions", "mixed-errors"]
    assert_keeps_claims(TASK, "tls-mixed", families=families, dtypes=["complex128"])


@pytest.mark.parametrize(
    ("sound", "requires"),
    [
        (tls(last_vector), "generic,no-exact-columns"),
        (tls(last_vector_of_triangle), "generic,no-exact-columns"),
        (tls(projection), "no-exact-columns"),
        (by_projecting_out, "exact-columns"),
    ],
)
def test_sound_method_passes_with_margin(sound, requires):
    results = assert_keeps_claims(TASK, sound, requires=requires)
    assert max(r.worst_check.ratio for r in results if r.checks) < 5


def test_a_plain_function_is_told_what_it_requires():
    results = matassay.run(TASK, implementations=lambda A, b: tls(last_vector)(A, b), timing=False)
    assert "--requires unweighted,generic." in requires_advice(TASK, list(results))


@pytest.mark.parametrize(
    ("fault", "family", "check"),
    [
        ("tls-shifted-normal", "errors-in-variables", "forward error"),
        (tls(lambda C: np.linalg.eigh(C.T @ C)[1][:, 0]), "errors-in-variables", "forward error"),
        (lambda A, b: np.linalg.lstsq(A, b)[0], "errors-in-variables", "perturbation"),
        (tls(lambda C: np.linalg.svd(C, False)[2][-1]), "errors-in-variables", "perturbation"),
        (tls(last_vector, unweight=False), "weighted-errors", "perturbation"),
        (tls(last_vector), "many-solutions", "forward error"),
        (tls(lambda C: projection(C, zero=0)), "no-solution", "existence"),
        (tls(lambda C: projection(C, zero=1e-4)), "narrow-gap", "existence"),
        (lambda A, b, **_: ours.tls_svd(A, b).x, "mixed-errors", "perturbation"),
    ],
)
def test_fault_is_caught(fault, family, check):
    assert check in assert_caught(TASK, fault, claim="stable", families=family)


@pytest.mark.parametrize("exact_columns", [0, 1])
@pytest.mark.parametrize("field", ["x", "sigma", "correction"])
def test_slight_corruption_is_rejected(field, exact_columns):
    options = {"exact_columns": exact_columns}
    fit = ours.tls_mixed(A, B, **options)
    altered = fit._replace(**{field: nudged(getattr(fit, field), 3e-11)})
    for answer, verdict in [(fit, "pass"), (altered, "fail")]:
        assert (
            matassay.check(TASK, lambda *_, r=answer, **__: r, A, B, **options).verdict == verdict
        )


@pytest.mark.parametrize("args", [([[1, 0], [0, 0]], [1, 1]), ([[1], [2], [4]], [8, -2, -1])])
def test_no_solution(args):
    assert matassay.reference_for(TASK, *args) is None
    assert matassay.check(TASK, lambda *_: None, *args).verdict == "pass"
    assert matassay.check(TASK, lambda A, b: np.ones(A.shape[1]), *args).verdict == "fail"
    for method in (ours.weighted_tls, ours.tls_secular):
        with pytest.raises(LinAlgError, match="no solution"):
            method(*args)
        assert matassay.check(TASK, lambda A, b, f=method: f(A, b), *args).verdict == "inconclusive"


def test_zero_data_has_the_zero_solution():
    matassay.assert_accurate(TASK, "tls-svd", np.zeros((3, 2)), np.zeros(3))


def test_a_tie_that_rounding_decides_is_not_judged():
    args = [[1.0], [0]], [1e-17, 1]
    assert matassay.check(TASK, "tls-svd", *args).verdict == "inconclusive"
    with pytest.raises(LinAlgError, match="multiple"):
        ours.tls_weighted_svd(*args)


def test_the_tolerance_decides_what_is_a_tie():
    args = [[1.0], [0]], [0, 1 + 1e-9]
    assert ours.tls_svd(*args).x is None
    assert ours.tls_svd(*args, tolerance=1e-6).x == [0]


@pytest.mark.parametrize("dtype", ["float64", "complex128"])
def test_reference_of_least_norm(dtype):
    """With the least value known, the shifted normal equations have the solutions; (4.9)."""
    A, b = find_case(f"{TASK}/many-solutions/m9-n5-times3-least2/{dtype}").args
    x = matassay.reference_for(TASK, A, b)
    with mp.workdps(100):
        M, y = mp.matrix(A.tolist()), mp.matrix(b.tolist())
        sigma = min(mp.svd(mp.matrix(np.column_stack([A, b]).tolist()), compute_uv=False))
        w, V = mp.eigh(M.H * M - sigma**2 * mp.eye(5))
        truth = V * mp.diag([1 / value if value > 1 else 0 for value in w]) * V.H * M.H * y
        assert max(abs(x - list(truth))) < 1e-50


def test_reference_with_exact_columns_is_the_limit_of_large_weights():
    x = matassay.reference_for(TASK, A, B, exact_columns=2)
    with mp.workdps(150):
        T = mp.diag([10**40, 10**40, 1, 1, 1])
        z = T * mp.svd(mp.matrix(np.column_stack([A, B]).tolist()) * T)[2][4, :].T
        assert max(abs(x + list(z[:4] / z[4]))) < 1e-50


def test_secular_gap_matches_mpmath():
    C = np.diag(WEIGHTS["row_weights"]) @ np.column_stack([A, B]) * WEIGHTS["column_weights"]
    with mp.workdps(40):
        left, whole = (min(mp.svd(mp.matrix(M.tolist()), compute_uv=False)) for M in (C[:, :4], C))
    assert ours.tls_secular(A, B, **WEIGHTS).gap == pytest.approx(float(left - whole), rel=1e-13)


@given(st.integers(1, 5), st.integers(1, 6), st.integers(-200, 200))
def test_bounds_of_golub_and_van_loan(n, spare, power):
    """(4.14), (4.15) and Lemma 4.3, for λ = 1."""
    C = np.random.default_rng([n, spare]).standard_normal((n + spare, n + 1))
    A, b, scale = C[:, :n], C[:, n], 10.0**power
    matassay.assert_accurate(TASK, "tls-secular", A * scale, b * scale)
    x, sigma, _, gap = ours.tls_secular(A, b)
    fitted = np.linalg.lstsq(A, b)[0]
    rho, last = norm(b - A @ fitted), np.linalg.svd(A)[0][:, n - 1]
    assert norm(x - fitted) <= norm(b) * rho / (gap * (gap + 2 * sigma))
    assert norm(b - A @ x) <= rho * (1 + norm(b) / gap)
    assert abs(last @ b) / (2 * gap) <= norm(x) <= norm(b) / gap


def test_least_squares_is_the_limit():
    faint = {"column_weights": [1, 1, 1, 1, 1e-12]}
    for fit in (ours.tls_secular(A, B, **faint), ours.tls_mixed(A, B, exact_columns=4)):
        matassay.assert_accurate("lstsq", lambda *_, x=fit.x: x, A, B)


@pytest.mark.parametrize(
    "options",
    [
        {"row_weights": -np.ones(6)},
        {"column_weights": np.ones(4)},
        {"exact_columns": 5},
        {"exact_columns": 1.5},
    ],
)
def test_bad_input_is_declined(options):
    with pytest.raises(InputError):
        matassay.reference_for(TASK, A, B, **options)
    with pytest.raises(ValueError, match=r"positive weights|integer"):
        ours.tls_mixed(A, B, **options)


def test_dependent_exact_columns_are_refused():
    args = A[:, [0, 0, 1]], B
    assert matassay.check(TASK, "tls-mixed", *args, exact_columns=2).verdict == "inconclusive"
    with pytest.raises(LinAlgError, match="dependent"):
        ours.tls_mixed(*args, exact_columns=2)
