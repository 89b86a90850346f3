"""The task `linprog`, its exact reference, and the simplex methods."""

from fractions import Fraction
from functools import partial
from itertools import combinations

import numpy as np
import pytest
import scipy.linalg
import scipy.optimize
from altered import nudged
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from mpmath import mp
from numpy.linalg import LinAlgError
from verdicts import assert_caught, assert_keeps_claims

import matassay
from matassay import InputError
from matassay._discovery.suites import find_case
from matassay.algorithms.simplex import UpdatedLU, simplex_bartels_golub, simplex_lu
from matassay.algorithms.simplex._pivoting import Vertex
from matassay.reference.linear_programs import linprog as exact

TASK = "linprog"


def case(label):
    return find_case(f"{TASK}/lp-{label}/float64").args


def by_qr(B, b):
    Q, R = np.linalg.qr(B)
    return scipy.linalg.solve_triangular(R, Q.T @ b)


def textbook(c, A, b, solve=np.linalg.solve, bland=True, tol=1e-9, drive_out=True, clip=False):
    """The revised simplex method in two phases, with absolute tolerances."""
    (m, n), signs = A.shape, np.where(b < 0, -1, 1)
    A, b = np.hstack([signs[:, None] * A, np.eye(m)]), signs * b
    basis = list(range(n, n + m))

    def phase(costs):
        for _ in range(20_000):
            B = A[:, basis]
            reduced = (costs - solve(B.T, costs[basis]) @ A)[:n]
            reduced[[j for j in basis if j < n]] = 0
            if reduced.min() >= -tol:
                return "optimal"
            j = (reduced < -tol).argmax() if bland else reduced.argmin()
            x, w = solve(B, b), solve(B, A[:, j])
            if w.max() <= 1e-9:
                return "unbounded"
            ratios = np.where(w > 1e-9, np.maximum(x, 0) / w, np.inf)
            tied = np.flatnonzero(ratios <= ratios.min() + 1e-12)
            basis[min(tied, key=basis.__getitem__) if bland else tied[0]] = j
        return "iteration limit"

    if (status := phase(np.append(np.zeros(n), np.ones(m)))) != "optimal":
        return status
    if solve(A[:, basis], b)[np.array(basis) >= n].sum() > tol:
        return "infeasible"
    for i in np.flatnonzero(np.array(basis) >= n) if drive_out else ():
        row = abs(solve(A[:, basis].T, np.eye(m)[i]) @ A[:, :n])
        basis[i] = row.argmax() if row.max() > 1e-9 else basis[i]
    status, x = phase(np.append(c, np.zeros(m))), np.zeros(n + m)
    x[basis] = solve(A[:, basis], b)
    return np.maximum(x[:n], 0) if clip else x[:n], status


def relabelled(old, new):
    def solver(c, A, b):
        best = simplex_lu(c, A, b)
        return (np.zeros(len(c)), new) if best.status == old else best

    return solver


def test_catalogue_keeps_its_claims():
    results = assert_keeps_claims(TASK)
    ours = [r for r in results if r.implementation in ("simplex-lu", "simplex-bartels-golub")]
    assert {r.verdict for r in ours} == {"pass"}
    assert min(r.digits for r in ours) > 14
    families = ["lp-rescaled", "lp-infeasible"]
    assert_keeps_claims(TASK, "simplex-bartels-golub", families=families, dtypes=["float32"])


@pytest.mark.parametrize("sound", [textbook, partial(textbook, solve=by_qr, clip=True)])
def test_sound_method_passes_with_margin(sound):
    results = assert_keeps_claims(TASK, sound, requires=["well-scaled"])
    assert max(r.worst_check.ratio for r in results if r.checks) < 5


@pytest.mark.parametrize("control", ["simplex-product-form", "simplex-forrest-tomlin"])
def test_unstable_update_is_caught(control):
    assert "constraints" in assert_caught(TASK, control, claim="stable", families="lp-small-pivot")


def test_stable_update_needs_no_refinement_there():
    unrefined = partial(simplex_bartels_golub, refine=False)
    assert_keeps_claims(TASK, unrefined, families="lp-small-pivot")


@pytest.mark.parametrize(
    ("fault", "family", "check"),
    [
        (partial(textbook, bland=False), "cycling", "status"),
        (partial(textbook, drive_out=False), "degenerate", "status"),
        (partial(textbook, tol=1e-3), "infeasible", "status"),
        (partial(textbook, tol=1e-3), "unbounded", "status"),
        (
            partial(textbook, solve=lambda B, b: np.linalg.inv(B) @ b),
            "ill-conditioned",
            "constraints",
        ),
        (textbook, "rescaled", "objective"),
        (relabelled("infeasible", "optimal"), "infeasible", "status"),
        (relabelled("infeasible", "unbounded"), "infeasible", "status"),
        (relabelled("unbounded", "infeasible"), "unbounded", "status"),
        (relabelled("optimal", "unbounded"), "unbounded", "status"),
        (lambda c, A, b: simplex_lu(0 * c, A, b).x, "degenerate", "objective"),
        (lambda c, A, b: np.linalg.lstsq(A, b)[0], "degenerate", "signs"),
        (lambda c, A, b: scipy.optimize.linprog(c, A, b).x, "moments", "constraints"),
    ],
)
def test_fault_is_caught(fault, family, check):
    assert check in assert_caught(TASK, fault, families=f"lp-{family}")


def test_tolerance_claim_allows_1e_7_and_no_more():
    args = case("gaussian/m3-n8-equations")
    x = simplex_lu(*args).x
    for error, claim, verdict in [
        (1e-8, "tolerance", "pass"),
        (1e-8, "stable", "fail"),
        (1e-6, "tolerance", "fail"),
    ]:
        answer = x * (1 + error)
        assert matassay.check(TASK, lambda *_, x=answer: x, *args, claim=claim).verdict == verdict


@pytest.mark.parametrize(
    ("label", "field"),
    [("gaussian/m7-n20-equations", field) for field in ("x", "fun", "y")]
    + [("degenerate/m4-n8-face", "x")]
    + [("infeasible/m6-n12-contradiction", "certificate"), ("unbounded/m6-n12-ray", "certificate")],
)
def test_slight_corruption_is_rejected(label, field):
    args = case(label)
    best = simplex_lu(*args)
    altered = best._replace(**{field: nudged(getattr(best, field), 2e-11)})
    assert matassay.check(TASK, lambda *_: best, *args).verdict == "pass"
    assert matassay.check(TASK, lambda *_: altered, *args).verdict == "fail"


@pytest.mark.parametrize(
    ("output", "cause"),
    [
        ([1, 0], ""),
        (([0, 1], 0), ""),
        ({"x": [0.5, 0.5], "status": "Optimal", "fun": 1}, ""),
        (([1, 0], 1), "status"),
        ("infeasible", "status"),
        (([1, 0], True), "shape"),
        (("optimal", [1, 0]), "shape"),
        (None, "shape"),
        ([np.nan, 1], "finite"),
    ],
)
def test_forms_of_an_answer(output, cause):
    assert matassay.check(TASK, lambda *_: output, [1, 1], [[1, 1]], [1]).cause == cause


def test_a_status_that_rounding_decides_is_not_judged():
    args = [1, 1], [[0.1, 0.2], [0.3, 0.6000000000000001], [1, 1]], [0.3, 0.9, 2]
    assert matassay.reference_for(TASK, *args)[1] == "infeasible"
    assert matassay.check(TASK, "simplex-lu", *args).verdict == "inconclusive"
    assert simplex_lu(*args).x == pytest.approx([1, 1])


def least_over_all_bases(c, A, b):
    with mp.workdps(80):
        bases = map(list, combinations(range(len(c)), len(b)))
        vertices = [(j, mp.lu_solve(mp.matrix(A[:, j].tolist()), b.tolist())) for j in bases]
        return min(mp.fdot(c[j].tolist(), x) for j, x in vertices if min(x) > -1e-70)


@pytest.mark.parametrize("label", ["gaussian/m3-n8-equations", "moments/m4-n7-mu10-upper"])
def test_reference_matches_enumeration(label):
    args = case(label)
    assert abs(matassay.reference_for(TASK, *args)[2] - least_over_all_bases(*args)) < 1e-50


@pytest.mark.parametrize(
    "label",
    [
        "gaussian/m7-n20-equations",
        "cycling/beale-phase2",
        "degenerate/m9-n18-redundant",
        "infeasible/m6-n12-both",
        "unbounded/m6-n12-barely",
    ],
)
def test_reference_does_not_depend_on_its_first_basis(label, monkeypatch):
    warm = exact.linprog(*case(label), 50)
    monkeypatch.setattr(exact, "_likely_basic_first", lambda c, A, b: np.arange(len(c))[::-1])
    assert exact.linprog(*case(label), 50)[1:3] == warm[1:3]


def test_reference_sees_what_floating_point_cannot():
    x, _, fun, *_ = matassay.reference_for(TASK, [1, 1 - 2.0**-52], [[3, 3]], [1])
    assert x[0] == 0
    assert abs(int(fun.man) * Fraction(2) ** fun.exp - Fraction(1 - 2.0**-52) / 3) < 1e-55


@st.composite
def small_programs(draw):
    m, n = draw(st.integers(1, 4)), draw(st.integers(1, 6))
    entries = st.integers(-2, 2).map(float)
    return [draw(arrays(float, s, elements=entries, fill=st.nothing())) for s in (n, (m, n), m)]


@given(small_programs())
def test_any_small_program(program):
    matassay.assert_accurate(TASK, "simplex-bartels-golub", *program)
    matassay.assert_accurate(TASK, "simplex-lu", *program)


def test_blands_rule_breaks_a_cycle(monkeypatch):
    """Unscaled, this example cycles under the rules that come first."""
    c, A, b = case("cycling/hall-mckinnon-phase2")

    def minimized():
        vertex = Vertex(A, b, np.arange(4, 7), UpdatedLU, refine=True)
        vertex.minimize(c, np.ones(7, bool))
        return vertex.x

    matassay.assert_accurate(TASK, lambda *_: minimized(), c, A, b)
    for rule in (Vertex._price, Vertex._ratio_test):
        monkeypatch.setattr(Vertex, rule.__name__, lambda *a, rule=rule: rule(*a[:-1], False))
    with pytest.raises(LinAlgError, match="did not finish"):
        minimized()


def test_starting_basis():
    c, A, b = case("gaussian/m7-n20-equations")
    cold = simplex_lu(c, A, b)
    assert simplex_lu(c, A, b, basis=cold.basis).iterations == 0 < cold.iterations
    c, A, b = case("moments/m4-n7-mu4-upper")
    for partial_basis in ([], [3]):
        matassay.assert_accurate(TASK, partial(simplex_lu, basis=partial_basis), c, A, b)
    for basis, words in [([0, 1, 2, 3], "not feasible"), ([1, 1], "dependent"), ([7], "columns")]:
        with pytest.raises(ValueError, match=words):
            simplex_lu(c, A, b, basis=basis)


@pytest.mark.parametrize("args", [([1, 2], [[1, 2, 3]], [1]), ([1j], [[1]], [1])])
def test_bad_input_is_declined(args):
    with pytest.raises(InputError):
        matassay.reference_for(TASK, *args)
    with pytest.raises(ValueError, match=r"do not match|real"):
        simplex_lu(*args)
