"""The task `expm`: its condition number, and what its check passes and catches."""

import math

import numpy as np
import pytest
import scipy.linalg
from designed import is_caught
from exponentials import by_eigenvectors, pade, taylor
from hypothesis import given, seed, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from verdicts import assert_caught, assert_keeps_claims

import matassay
from matassay.suites.functions.expm import Expm


def test_a_sound_peer_keeps_its_claim():
    results = assert_keeps_claims("expm", "scipy-sparse-expm")
    assert not any(r.verdict.broken for r in results)


@pytest.mark.parametrize("n", [2, 7, 9])
@pytest.mark.parametrize("part", [np.asarray, np.triu, lambda A: A - A.conj().T])
def test_the_condition_number_is_that_of_the_frechet_derivative(n, part):
    A = part(np.random.default_rng(n).standard_normal((n, n, 2)) @ [3, 2j])
    least = 0.99 if n <= 7 else 0.7
    assert least < Expm(A).condition / scipy.linalg.expm_cond(A) < 1.01


def shifted_by_the_mean(A):
    mean = np.trace(A) / len(A)
    return np.exp(mean) * pade(A - mean * np.eye(len(A)))


def if_nearly_diagonal(A):
    d = A.diagonal()
    return np.diag(np.exp(d)) if np.allclose(A, np.diag(d)) else pade(A)


@pytest.mark.parametrize(
    ("function", "word"),
    [
        (lambda A: pade(A, rounding=math.floor), "positive"),
        (lambda A: pade(A, 3, 0.05) if np.linalg.norm(A, 1) < 0.1 else pade(A, 7, 1.9), "positive"),
        (lambda A: np.eye(len(A)) + A if abs(A).max() < 1e-6 else pade(A), "positive"),
        (lambda A: taylor(A, 13), "positive"),
        (if_nearly_diagonal, "blur"),
        (lambda A: pade(A) * (1 + 1e-9 * (len(A) > 128)), "n131"),
    ],
)
def test_a_fault_in_one_branch_is_caught(function, word):
    assert is_caught("expm", function, word)


@pytest.mark.parametrize(
    ("function", "family"),
    [
        (lambda A: taylor(A, 200, 1e9), "cancelling-series"),
        (by_eigenvectors, "confluent"),
        (shifted_by_the_mean, "far-spectra"),
        (lambda A: np.where(abs(X := pade(A)) < 1e-200, 0, X), "far-spectra"),
    ],
)
def test_a_classic_trap_is_sprung(function, family):
    assert assert_caught("expm", function, families=family, dtypes=["float64"])


def test_overscaling_breaks_only_the_relative_claim():
    A = np.array([[1, 1e6], [0, -1]])
    assert matassay.check("expm", taylor, A).verdict == "pass"
    assert matassay.check("expm", taylor, A, claim="relative").verdict == "fail"
    assert matassay.check("expm", "scipy-sparse-expm", A, claim="relative").verdict == "pass"


@pytest.mark.parametrize("A", [[[710.0]], [[1e300, 1], [1, 0]], [[0, 1e15], [-1e15, 0]]])
def test_nothing_is_promised_past_the_range_or_the_precision(A):
    assert matassay.check("expm", np.zeros_like, np.array(A)).verdict == "inconclusive"


def test_an_exponential_that_underflows_must_be_zero():
    A = np.array([[-5000.0, 1], [2, -6000]])
    assert matassay.check("expm", np.zeros_like, A).verdict == "pass"
    assert matassay.check("expm", lambda A: A * 1e-300, A).verdict == "fail"


@seed(1)
@settings(max_examples=25)
@given(arrays(float, (3, 3), elements=st.floats(-4, 4)))
def test_a_sound_answer_passes_and_a_spoiled_one_fails(A):
    assert matassay.check("expm", taylor, A).verdict == "pass"
    assert matassay.check("expm", lambda A: taylor(A) * (1 + 1e-10), A).verdict == "fail"
