"""A result says what it does not show."""

import sys
from concurrent.futures import ThreadPoolExecutor

import mpmath
import numpy as np
import pytest
import scipy.linalg

import matassay
from matassay._core import registry
from matassay._discovery.plugins import load_installed
from matassay._discovery.selection import registered
from matassay._discovery.suites import suite_cases

load_installed()
STRONGER = ("relative", "refined", "accelerated")
#: In these the stronger claim has a smaller bound on every input, and no check of its own.
ALWAYS_STRONGER = {
    "weights",
    "subspace-angles",
    "principal-vectors",
    "direct-rotation",
    "recurrence-from-rule",
    "inverse",
    # Here it applies too, but on some inputs the two bounds are equal.
    "det",
    "slogdet",
    "expm",
}


@pytest.mark.parametrize(
    "shaped", [lambda B: B, lambda B: B.T, lambda B: np.vstack([B, 0 * B[:2]])]
)
def test_a_bidiagonal_determines_its_small_singular_values(shaped):
    d = 10.0 ** -np.arange(26)
    B = shaped(np.diag(d) + np.diag(d[:-1], 1))

    def flushed(A):
        U, s, Vh = np.linalg.svd(A)
        return U, s * (s > 1e-17), Vh

    def exact(A):
        return matassay.reference_for("svd", A)

    assert matassay.check("svd", flushed, B, claim="relative").cause == "relative accuracy"
    assert "no digit is correct" in matassay.check("svd", flushed, B).message
    result = matassay.check("svd", exact, B, claim="relative")
    assert (result.verdict, result.message) == ("pass", "")


def test_a_claim_that_falls_back_says_why():
    A = scipy.linalg.hilbert(14)
    for result in (
        matassay.check("svd", np.linalg.svd, A, claim="relative"),
        matassay.check("eigh", np.linalg.eigh, -A, claim="relative"),
        matassay.check("solve", np.linalg.solve, A, np.ones(14), claim="refined"),
    ):
        assert result.verdict == "pass"
        assert "judged as stable, since" in str(result)


@pytest.mark.parametrize(
    ("task", "claim"),
    [
        (name, claim)
        for name, task in registry.tasks.items()
        for claim in STRONGER
        if claim in task.claims and name not in ALWAYS_STRONGER
    ],
)
def test_no_claim_falls_back_in_silence(task, claim):
    """Wherever a claim's checks are those of ``stable``, the pass has a caveat."""
    name = next(i.name for i in registered([task]) if not i.requires - {"real", "full-rank"})
    cases = suite_cases(registry.tasks[task], "float64")
    compared = 0
    for case in cases[:: len(cases) // 25 + 1]:
        weak, strong = (
            matassay.check(task, name, *case.args, claim=c, **case.options)
            for c in ("stable", claim)
        )
        compared += weak.verdict == "pass"
        if strong.verdict == "pass" and strong.checks == weak.checks and weak.checks[-1].ratio:
            assert "judged as stable" in strong.message, case.id
    assert compared


def test_a_call_that_raised_has_no_digits():
    def choosy(A, b):
        if len(A) > 1:
            raise np.linalg.LinAlgError
        return b / A[0]

    results = matassay.run("solve", implementations=choosy, families="hilbert", sizes=[1, 2, 3])
    assert [r.digits is None for r in results] == [False] * 2 + [True] * 4
    assert "16.0   16.0" in str(results)


def test_the_condition_of_a_singular_matrix_is_not_shown_bare(cli, tmp_path):
    np.save(tmp_path / "ones.npy", np.ones((2, 2)))
    done = cli("run", "svd", "--impl=numpy-svd", "--input=ones.npy", "--no-timing")
    assert "rank-deficient, with condition 1.0e+00 on its range" in done.text


def test_checks_from_several_threads_leave_the_process_as_it_was():
    def check(n):
        return matassay.check("solve", np.linalg.solve, np.eye(n) + 1 / 3, np.ones(n)).verdict

    before, interval = (sys.stdout, sys.stderr, mpmath.mp.prec), sys.getswitchinterval()
    sys.setswitchinterval(1e-5)
    try:
        with ThreadPoolExecutor(4) as pool:
            assert set(pool.map(check, [*range(1, 11)] * 10)) == {"pass"}
    finally:
        sys.setswitchinterval(interval)
    assert (sys.stdout, sys.stderr, mpmath.mp.prec) == before
