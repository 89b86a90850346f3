"""The task `eigvalsh`. Its reference is that of `eigh`."""

import numpy as np
import pytest
from designed import verdicts
from verdicts import assert_keeps_claims

import matassay
from matassay.algorithms.eigen import jacobi_relative


def test_built_ins_keep_their_claims():
    assert_keeps_claims("eigvalsh", families=["close-pair", "hilbert", "empty"])


@pytest.mark.parametrize(
    ("fault", "check"),
    [
        (lambda A: np.linalg.eigvalsh(A)[::-1], "order"),
        (lambda A: np.linalg.svdvals(A)[::-1], "eigenvalues"),
        (lambda A: np.linalg.eigvalsh(A) * (1 + 1e-11 * (len(A) > 128)), "eigenvalues"),
    ],
)
def test_faults_are_caught(fault, check):
    assert any(r.verdict == "fail" and r.cause == check for r in verdicts("eigvalsh", fault))


def test_only_the_relative_claim_holds_small_values():
    d = np.array([1e-20, 1, 1e-10])
    A = (np.eye(3) + 0.25) * np.outer(d, d)
    w = jacobi_relative(A)[0]
    assert matassay.check("eigvalsh", lambda A: w, A, claim="relative").verdict == "pass"
    w[0] = 0
    assert matassay.check("eigvalsh", lambda A: w, A).verdict == "pass"
    assert matassay.check("eigvalsh", lambda A: w, A, claim="relative").verdict == "fail"
