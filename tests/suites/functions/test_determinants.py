"""The tasks `det` and `slogdet`."""

import math

import numpy as np
import pytest
import scipy.linalg
from designed import verdicts
from hypothesis import given, settings
from hypothesis import strategies as st
from verdicts import assert_keeps_claims

import matassay
from matassay.suites.functions.determinant import Determinant


def verdict(task, answer, A, **options):
    return matassay.check(task, lambda A: answer, np.array(A), **options).verdict


def by_qr(A):
    Q, R = np.linalg.qr(A)
    d = R.diagonal()
    if not d.all():
        return 0.0, -math.inf
    return np.linalg.slogdet(Q)[0] * np.prod(d / abs(d)), np.log(abs(d)).sum()


def cofactors(A):
    if len(A) == 1:
        return A[0, 0]
    return sum((-1) ** j * A[0, j] * cofactors(np.delete(A[1:], j, 1)) for j in range(len(A)))


def expanded(A):
    return cofactors(A) if len(A) == 3 else np.linalg.det(A)


def pivots(A):
    return scipy.linalg.lu(A)[2].diagonal()


def plain_product(A):
    return np.linalg.slogdet(A)[0] * abs(np.prod(pivots(A)))


def small_is_zero(A):
    return np.linalg.det(A) * (abs(pivots(A)).min() > 1e-15 * abs(A).max())


@pytest.mark.parametrize("task", ["det", "slogdet"])
def test_built_ins_keep_their_claims(task):
    families = ["hilbert", "low-rank", "graded", "unit-determinant", "empty"]
    assert_keeps_claims(task, families=families, dtypes=["float64"])


@pytest.mark.parametrize(
    ("task", "fault", "check"),
    [
        ("det", lambda A: np.prod(pivots(A)), "determinant"),
        ("det", expanded, "determinant"),
        ("det", plain_product, "finite"),
        ("det", small_is_zero, "determinant"),
        ("det", lambda A: np.linalg.det(A) * (1 + 1e-9 * (len(A) > 128)), "determinant"),
        ("slogdet", lambda A: (1.0, np.linalg.slogdet(A)[1]), "sign"),
        ("slogdet", lambda A: (np.sign(d := np.linalg.det(A)), np.log(abs(d))), "finite"),
        ("slogdet", lambda A: (by_qr(A)[0], np.log(abs(pivots(A)) + 1e-30).sum()), "logarithm"),
    ],
)
def test_faults_are_caught(task, fault, check):
    assert any(r.verdict == "fail" and r.cause == check for r in verdicts(task, fault))


def test_cofactors_keep_only_their_own_claim():
    A = 1 + 1e-6 * np.random.default_rng(0).standard_normal((3, 3))
    assert verdict("det", cofactors(A), A) == "fail"
    assert verdict("det", cofactors(A), A, claim="expansion") == "pass"


def test_an_infinity_is_excused_only_beyond_the_range():
    assert verdict("det", math.inf, 1e200 * np.eye(2)) == "inconclusive"
    assert verdict("det", 1e308, 1e200 * np.eye(2)) == "fail"
    assert verdict("det", math.inf, np.diag([1e200, 1e200, 1e-200])) == "fail"
    assert verdict("det", 0.0, 1e-200 * np.eye(2)) == "pass"


@pytest.mark.parametrize(
    ("answer", "expected"),
    [
        ((0, -math.inf), "pass"),
        ((-1, -36.0), "pass"),
        ((1, -20.0), "fail"),
        ((0, -36.0), "fail"),
        ((1, -math.inf), "fail"),
        ((math.nan, -math.inf), "fail"),
        ((1, 1e308), "fail"),
    ],
)
def test_the_logarithm_of_a_singular_matrix(answer, expected):
    assert verdict("slogdet", answer, [[1, 2], [2, 4]]) == expected


def test_a_regular_matrix_is_not_called_singular():
    assert verdict("slogdet", (0, -math.inf), 1e-200 * np.eye(3)) == "fail"


@pytest.mark.parametrize(("task", "right", "wrong"), [("det", 1, 0), ("slogdet", (1, 0), (0, 0))])
def test_the_empty_determinant_is_one(task, right, wrong):
    assert verdict(task, right, np.ones((0, 0))) == "pass"
    assert verdict(task, wrong, np.ones((0, 0))) == "fail"


@settings(max_examples=25, derandomize=True, deadline=None)
@given(st.integers(0, 999), st.integers(1, 9), st.sampled_from("fdFD"), st.integers(0, 30))
def test_qr_is_relatively_accurate_and_stands_in_for_the_reference(seed, n, dtype, spread):
    rng = np.random.default_rng(seed)
    A = rng.standard_normal((n, n, 2)) @ ([1, 1j] if dtype.isupper() else [1, 0])
    A = (A * 2.0 ** rng.integers(-spread, spread + 1, n)).astype(dtype)
    assert matassay.check("slogdet", by_qr, A, claim="relative").verdict == "pass"
    problem = Determinant(A)
    exact = problem.exact
    problem.too_costly = lambda: True
    assert abs(problem.value - exact) < 3 * problem.movement("relative")
