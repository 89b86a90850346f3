"""Short references against exact rationals, closed forms and the 50-digit references."""

from fractions import Fraction

import numpy as np
import pytest
import scipy.linalg
from mpmath import mp

import matassay
from matassay._core import task as tasks
from matassay._core.cases import Case
from matassay._core.errors import TooCostly, Unconfirmed
from matassay._discovery.selection import find_task
from matassay.reference._common import eigenpairs
from matassay.reference._short import doubled, factors, solutions, spectra
from matassay.reference.eigenvalues.eigh import eigh
from matassay.reference.svd.svd import svd
from matassay.suites.linear_systems import solve as solve_task

rng = np.random.default_rng(0)
rational = np.vectorize(Fraction, otypes=[object])


@pytest.fixture(autouse=True)
def high_precision():
    with mp.workdps(70):
        yield


@pytest.fixture
def always_short(monkeypatch):
    monkeypatch.setattr(tasks, "SHORT_FROM", 0)


def numbers(records):
    def number(high, low, power):
        return (mp.mpmathify(high) + mp.mpmathify(low)) * mp.mpf(2) ** power

    values = [number(*record) for record in records.ravel().tolist()]
    return np.array(values, dtype=object).reshape(records.shape)


def assert_agree(records, expected, axis=()):
    """Relative to each entry, or to the largest along an axis."""
    allowed = 2e-20 * abs(expected).max(axis, keepdims=True)
    assert (abs(numbers(records) - expected) <= allowed).all()


def conditioned(m, n, condition=10.0, dtype="d"):
    def basis(rows):
        parts = rng.standard_normal((2, rows, min(m, n)))
        return np.linalg.qr(parts[0] + 1j * parts[1] if dtype in "FD" else parts[0])[0]

    s = np.geomspace(1, 1 / condition, min(m, n))
    return (basis(m) * s @ basis(n).conj().T).astype(dtype)


def definite(n, condition=10.0, dtype="d"):
    A = conditioned(n, n, condition**0.5, dtype)
    A = A @ A.conj().T
    return (A + A.conj().T) / 2


each_kind = pytest.mark.parametrize(
    ("condition", "dtype", "scale"),
    [(10, "d", 1e-300), (1e9, "d", 1), (1e6, "D", 1e300), (1e3, "f", 1), (10, "F", 1)],
)
each_shape = pytest.mark.parametrize("shape", [(7, 7), (12, 5), (5, 12)], ids=str)


@pytest.mark.parametrize("depth", [2, 3, 4])
@pytest.mark.parametrize("spread", [0, 30])
def test_bound_on_a_product_holds_and_is_small(depth, spread):
    # Entries of one sign near 1 make the sums of slices as long as they can be.
    A, B, low = rng.uniform(0.99, 1, (3, 3, 255)) * 2.0 ** rng.integers(-spread, 1, (3, 3, 255))
    left = doubled.two_sum(A, low * 2.0**-54)
    found, bound = doubled.defect([A @ B.T], left, B.T, depth)
    exact = rational(A @ B.T) - sum(map(rational, left)) @ rational(B.T)
    assert (doubled.lengths((sum(map(rational, found)) - exact).astype(float)) <= bound).all()
    assert bound.max() < 2.0 ** max(-30 - 22 * depth, -90)


@each_kind
@each_shape
def test_solution(shape, condition, dtype, scale):
    A = conditioned(*shape, condition, dtype) * scale
    B = (conditioned(len(A), 3, 1, dtype) * [1, 1e-5, 0] * scale).astype(dtype)
    assert_agree(solutions.solution(A, B), matassay.reference_for("lstsq", A, B), 0)


@each_kind
@each_shape
def test_qr(shape, condition, dtype, scale):
    A = (conditioned(*shape, condition, dtype) * np.geomspace(scale, 1, shape[1])).astype(dtype)
    for found, expected in zip(factors.qr(A), matassay.reference_for("qr", A), strict=True):
        assert_agree(found, expected, 0)


@each_kind
def test_cholesky(condition, dtype, scale):
    d = 2.0 ** np.linspace(np.log2(scale) / 2, 0, 8).round()
    A = (d[:, None] * definite(8, condition, dtype) * d).astype(dtype)
    assert_agree(factors.cholesky(A), matassay.reference_for("cholesky", A), 1)


@each_kind
@each_shape
def test_singular_values(shape, condition, dtype, scale):
    A = conditioned(*shape, condition, dtype) * scale
    assert_agree(spectra.singular_values(A, min(shape)), svd(A, 30)[1])


@each_kind
def test_eigenvalues(condition, dtype, scale):
    A = definite(8, condition, dtype) * scale
    assert_agree(spectra.eigenvalues(A, 8), eigh(A, 30)[0])


@pytest.mark.parametrize("gap", [0, 1e-14, 2e-13, 5e-13, 1e-11, 1e-8])
def test_values_in_clusters(gap):
    Q = conditioned(9, 9, 1)
    A = Q * (np.repeat([-1, 1e-5, 1], 3) + gap * np.arange(9)) @ Q.T
    A = (A + A.T) / 2
    w = eigh(A, 30)[0]
    assert_agree(spectra.eigenvalues(A, 9), w)
    assert_agree(spectra.singular_values(A, 9), np.sort(abs(w))[::-1])


def test_repeated_and_zero_values_in_closed_form():
    n = 60
    ring = np.roll(np.eye(n), 1, axis=0)
    w = np.sort([2 * mp.cospi(mp.mpf(2 * k) / n) for k in range(n)])
    assert_agree(spectra.eigenvalues(ring + ring.T, n - 2), w)
    assert_agree(spectra.singular_values(ring + ring.T, n - 2), np.sort(abs(w))[::-1])


@pytest.mark.parametrize("A", [scipy.linalg.hilbert(13), np.ones((5, 5))])
@pytest.mark.parametrize(
    "short",
    [
        factors.cholesky,
        factors.qr,
        lambda A: solutions.solution(A, np.arange(len(A), dtype=float)),
        lambda A: solutions.solution(A[:, 1:] ** 0, A[0]),
        lambda A: spectra.eigenvalues(A, len(A)),
        lambda A: spectra.singular_values(A, len(A)),
    ],
)
def test_what_cannot_be_confirmed_is_refused(short, A):
    with np.errstate(all="ignore"), pytest.raises((Unconfirmed, np.linalg.LinAlgError)):
        short(A)


SQUARE, DEFINITE = conditioned(9, 9, 1e4), definite(9, 1e4)
CALLS = {
    "solve": (np.linalg.solve, SQUARE, SQUARE[0]),
    "lstsq": (np.linalg.lstsq, SQUARE[:, 2:], SQUARE[0]),
    "cholesky": (np.linalg.cholesky, DEFINITE),
    "cholesky-ul": (lambda A: np.linalg.cholesky(A[::-1, ::-1])[::-1, ::-1], DEFINITE),
    "qr": (lambda A: scipy.linalg.qr(A, pivoting=True), SQUARE),
    "eigh": (np.linalg.eigh, DEFINITE),
    "eigvalsh": (np.linalg.eigvalsh, DEFINITE),
    "svd": (np.linalg.svd, SQUARE),
    "svdvals": (scipy.linalg.svdvals, SQUARE),
}


@pytest.mark.parametrize("task", CALLS)
def test_short_reference_gives_the_same_result_and_is_made_on_request(task, monkeypatch):
    full = matassay.check(task, *CALLS[task])
    monkeypatch.setattr(tasks, "SHORT_FROM", 0)
    monkeypatch.setattr(find_task(task), "too_costly", lambda _: True)
    within = matassay.check(task, *CALLS[task])
    monkeypatch.setattr(tasks, "LARGEST_ORDER", 3)
    beyond = matassay.check(task, *CALLS[task])
    assert (beyond.verdict, beyond.digits) == ("pass", None)
    for short in within, matassay.check(task, *CALLS[task], digits=True):
        assert (short.verdict, short.message) == ("pass", "")
        assert short.digits == pytest.approx(full.digits, abs=1e-4)
        ratios = [check.ratio for check in short.checks]
        assert ratios == pytest.approx([check.ratio for check in full.checks], rel=1e-4)


@pytest.mark.usefixtures("always_short")
def test_unconfirmed_short_reference_leaves_the_verdict_to_the_others(monkeypatch):
    A = scipy.linalg.hilbert(12)
    assert matassay.check("eigvalsh", np.linalg.eigvalsh, A).digits is not None
    monkeypatch.setattr(find_task("eigvalsh"), "too_costly", lambda _: True)
    sound = matassay.check("eigvalsh", np.linalg.eigvalsh, A, digits=True)
    assert (sound.verdict, sound.digits) == ("pass", None)
    assert matassay.check("eigvalsh", lambda A: np.linalg.eigvalsh(A) * 1.001, A).verdict == "fail"


@pytest.mark.usefixtures("always_short")
def test_backward_only_case_gets_no_short_reference():
    case = Case(find_task("qr"), "", "", "float64", (SQUARE,), backward_only=True)
    with pytest.raises(TooCostly):
        _ = case.pose()._true_answer


def test_digits_on_request_where_there_is_no_short_reference(monkeypatch):
    inverse = find_task("inverse")
    monkeypatch.setattr(inverse, "too_costly", lambda _: True)
    assert matassay.check("inverse", np.linalg.inv, SQUARE).digits is None
    assert matassay.check("inverse", np.linalg.inv, SQUARE, digits=True).digits > 10

    def fails(*_):
        raise Unconfirmed("planted")

    monkeypatch.setattr(inverse, "reference", fails)
    assert matassay.check("inverse", np.linalg.inv, 3 * SQUARE, digits=True).verdict == "pass"


@pytest.mark.usefixtures("always_short")
@pytest.mark.parametrize("digits", [False, True])
def test_run_counts_digits_on_request(digits, monkeypatch):
    for module in tasks, solve_task:
        monkeypatch.setattr(module, "LARGEST_ORDER", 3)
    how = {"families": ["gaussian"], "sizes": [8], "timing": False, "digits": digits}
    results = matassay.run("solve", implementations=np.linalg.solve, **how)
    assert {result.digits is not None for result in results} == {digits}


def test_lifted_eigenvectors_need_no_newton_step(monkeypatch):
    monkeypatch.delattr(eigenpairs, "_newton_step")
    A = conditioned(10, 9, 100)
    S = A[1:] + A[1:].T
    for found, expected in [
        (eigh(S, 50)[0], mp.eigsy(mp.matrix(S.tolist()), eigvals_only=True)),
        (svd(A, 50)[1], mp.svd_r(mp.matrix(A.tolist()), compute_uv=False)),
    ]:
        assert max(abs(x / y - 1) for x, y in zip(found, expected, strict=True)) < 1e-50
