"""What takes over at large orders, tried at a modest one with the switch lowered."""

from contextlib import suppress

import numpy as np
import pytest
import scipy.linalg

import matassay
from matassay._api import case_of
from matassay._core.errors import TooCostly
from matassay.reference._common.rank import exact_rank
from matassay.suites.kit import arithmetic
from matassay.suites.kit.drawing import gaussian, mirrored, product
from matassay.suites.kit.facts import MatrixFacts, _facts_of

N = 51
SOLVERS = {
    "solve": np.linalg.solve,
    "lstsq": lambda A, b: np.linalg.lstsq(A, b)[0],
    "cholesky": np.linalg.cholesky,
    "lu": scipy.linalg.lu,
    "qr": np.linalg.qr,
    "eigh": np.linalg.eigh,
    "svd": np.linalg.svd,
}
KINDS = ["plain", "complex", "single", "ill-conditioned", "graded", "deficient", "tall", "wide"]


@pytest.fixture
def both_ways(monkeypatch):
    """Calls a function as at a small order, then as at a large one."""

    def call(function):
        results = []
        for order in (arithmetic.LARGE_ORDER, 20):
            with monkeypatch.context() as patch:
                patch.setattr(arithmetic, "LARGE_ORDER", order)
                _facts_of.cache_clear()
                results.append(function())
        _facts_of.cache_clear()
        return results

    return call


def matrix(kind):
    rng = np.random.default_rng(1)
    shape = {"tall": (N + 14, N), "wide": (N, N + 14)}.get(kind, (N, N))
    A = gaussian(rng, "D" if kind in ("complex", "wide") else "d", *shape)
    if kind == "ill-conditioned":
        return (np.linalg.qr(A)[0] * np.geomspace(1, 1e-6, N)) @ np.linalg.qr(A.T)[0]
    if kind == "graded":
        return A * np.geomspace(1, 1e-30, N)
    if kind == "deficient":
        A[:, 7] = A[:, 3]
    return A.astype("f") if kind == "single" else A


def arguments(task, kind):
    A = matrix(kind)
    if task in ("cholesky", "eigh"):
        return (mirrored(A.conj().T @ A),)
    b = gaussian(np.random.default_rng(2), A.dtype, len(A), 2).astype(A.dtype)
    return (A, b) if task in ("solve", "lstsq") else (A,)


def spoilt(answer, size):
    """The answer, and then copies of it with one entry of one part moved."""
    yield answer
    parts = answer if isinstance(answer, tuple) else (answer,)
    for k, part in enumerate(parts):
        for place in (part.size // 4, part.size - 1):
            wrong = part.copy()
            wrong.flat[place] += size * np.linalg.norm(part, 2)
            yield (*parts[:k], wrong, *parts[k + 1 :]) if len(parts) > 1 else wrong


@pytest.mark.parametrize("kind", KINDS)
def test_estimates_agree_with_the_decompositions(both_ways, kind):
    def find(A):
        facts = MatrixFacts(A)
        return facts.tags, facts.rank, facts.norm, min(facts.condition, 1e13)

    for A in (matrix(kind), *arguments("eigh", kind)):
        exact, estimated = both_ways(lambda A=A: find(A))
        assert estimated[:2] == exact[:2]
        assert estimated[2:] == pytest.approx(exact[2:], rel=0.01)


@pytest.mark.parametrize(
    "A",
    [np.zeros((N, N)), np.eye(N), np.ones((N, N)), np.eye(N)[::-1], np.eye(N) - np.tri(N).T * 9e9],
)
def test_estimates_survive_breakdown_and_overflow(both_ways, A):
    def find():
        facts = MatrixFacts(A)
        return facts.tags, facts.rank, pytest.approx(facts.norm)

    exact, estimated = both_ways(find)
    assert estimated == exact


@pytest.mark.parametrize(
    ("task", "kind"),
    [
        (task, kind)
        for task in SOLVERS
        for kind in KINDS
        if (kind not in ("tall", "wide") or task in ("lstsq", "qr", "svd"))
        and (kind not in ("deficient", "single") or task not in ("solve", "cholesky"))
    ],
)
def test_checks_agree_on_sound_answers_and_on_faults_of_100_tau(both_ways, task, kind):
    args = arguments(task, kind)
    answer = SOLVERS[task](*args)

    def ratios():
        problem = case_of(task, args, {}).pose()
        problem.too_costly = lambda: True
        found = []
        for each in spoilt(problem.read(answer), 100 * problem.rounding):
            with suppress(TooCostly):
                for check in problem.checks(each, "stable"):
                    if check.name != "singular values":
                        found.append(check.ratio)
        return found

    small, large = both_ways(ratios)
    assert large == pytest.approx(small, rel=0.01, abs=0.05)
    if kind == "plain":
        assert max(large) > 30


@pytest.mark.parametrize("kind", ["plain", "wide"])
def test_one_wrong_singular_value_shows_without_a_reference(monkeypatch, kind):
    monkeypatch.setattr(arithmetic, "LARGE_ORDER", 20)
    problem = case_of("svd", (matrix(kind),), {}).pose()
    problem.too_costly = lambda: True
    U, s, Vh = np.linalg.svd(problem.A)
    s[9] += 100 * problem.rounding * s[0]
    check = next(c for c in problem.checks((U, s, Vh), "stable") if c.name == "singular values")
    assert check.ratio == pytest.approx(100, rel=0.01)
    _facts_of.cache_clear()


def test_a_verdict_takes_no_decomposition(monkeypatch):
    A, b = arguments("lstsq", "wide")
    x = SOLVERS["lstsq"](A, b)
    monkeypatch.setattr(arithmetic, "LARGE_ORDER", 20)
    monkeypatch.setattr(MatrixFacts, "svd", None)
    monkeypatch.setattr(type(case_of("lstsq", (A, b), {}).pose()), "too_costly", lambda _: True)
    _facts_of.cache_clear()
    assert matassay.check("lstsq", lambda *_: x, A, b).verdict == "pass"
    _facts_of.cache_clear()


def test_factors_that_grow_are_multiplied_in_full_precision(both_ways):
    A = matrix("plain")
    A[0, 0] = 1e-12
    LU = MatrixFacts(A).eliminated

    def error():
        problem = case_of("lu", (MatrixFacts(A).unit,), {}).pose()
        answer = problem.read((np.tril(LU, -1) + np.eye(N), np.triu(LU)))
        return list(problem.checks(answer, "stable"))[-1].ratio

    small, large = both_ways(error)
    assert large == pytest.approx(small, abs=0.01)


def test_rounding_is_not_taken_for_full_rank():
    rng = np.random.default_rng(3)
    for n in (2, 3, 10, N):
        A = rng.integers(-99, 99, (n, n - 1)) @ rng.integers(1, 99, (n - 1, n)).astype(float)
        for scales in (1, 2.0 ** rng.integers(-300, 300, n), 2.0 ** rng.integers(-40, 40, (n, 1))):
            assert exact_rank(A * scales) == exact_rank((A * scales).T) == n - 1


@pytest.mark.parametrize("dtype", ["d", "D"])
def test_a_product_by_rows_keeps_every_bit(dtype):
    A = gaussian(np.random.default_rng(4), dtype, 401, 9)
    for B in (A.conj().T, np.ascontiguousarray(A.T), A.real.T):
        whole = sum(np.multiply.outer(A[:, k], B[k]) for k in range(len(B)))
        assert product(A, B).tobytes() == whole.tobytes()
