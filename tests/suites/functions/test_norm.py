"""The task `norm`: what its check passes and catches."""

import math

import numpy as np
import pytest
from designed import is_caught, verdicts
from hypothesis import given, seed, settings
from hypothesis import strategies as st
from verdicts import assert_keeps_claims

import matassay


def hypot(x):
    return math.hypot(*x.ravel().tolist())


def plain(x):
    return np.sqrt(np.sum(x * x))


def in_turn(x):
    """Scaled, and summed in the order that errs the most."""
    largest = abs(x).max() or 1
    return largest * np.sqrt(np.cumsum((x / largest) ** 2)[-1])


def test_the_catalogue_keeps_its_claims():
    assert_keeps_claims("norm", dtypes=["float64"])


@pytest.mark.parametrize("function", [in_turn, lambda x: np.hypot.reduce(abs(x), axis=None)])
def test_other_sound_ways_pass(function):
    assert {r.verdict for r in verdicts("norm", function)} == {"pass"}


@pytest.mark.parametrize(
    ("function", "word"),
    [
        (plain, "huge"),
        (plain, "tiny"),
        (lambda x: plain(x) or hypot(x), "root-least"),
        (lambda x: plain(x) if abs(x).max() < 2.0**512 else hypot(x), "root-most"),
        (lambda x: plain(x * (1 / abs(x).max())) * abs(x).max(), "subnormal"),
        (lambda x: hypot(x[abs(x) > 1e-5 * abs(x).max()]), "dominant"),
        (lambda x: hypot(x[(abs(x) < 2.0**486) == (abs(x).max() < 2.0**486)]), "blue-big"),
        (lambda x: hypot(x[:65536]), "n70001"),
        (lambda x: np.linalg.norm(x, 2), "square"),
    ],
)
def test_a_fault_in_one_branch_is_caught(function, word):
    assert is_caught("norm", function, word)


@pytest.mark.parametrize("kind", [int, float, np.float32, np.array])
def test_any_kind_of_scalar_is_read(kind):
    assert matassay.check("norm", lambda x: kind(5), np.array([3.0, 4])).verdict == "pass"


def test_squares_of_integers_must_not_wrap():
    assert (
        matassay.check("norm", lambda x: plain(x) % 2**62, np.array([2**32, 1])).verdict == "fail"
    )


@pytest.mark.parametrize("n", [5000, 30000])
def test_the_refined_claim_allows_nothing_for_length(n):
    x = np.full(n, 0.1)
    x[0] = 1
    assert matassay.check("norm", in_turn, x).verdict == "pass"
    assert matassay.check("norm", in_turn, x, claim="refined").verdict == "fail"
    assert matassay.check("norm", hypot, x, claim="refined").verdict == "pass"


def test_a_norm_beyond_the_range_is_not_judged():
    assert matassay.check("norm", hypot, np.full(2, 1.7e308)).verdict == "inconclusive"


@seed(1)
@settings(max_examples=40)
@given(st.lists(st.floats(-1e307, 1e307), min_size=1, max_size=9))
def test_a_sound_answer_passes_and_a_spoiled_one_fails(x):
    assert not matassay.check("norm", hypot, np.array(x)).verdict.broken
    if hypot(np.array(x)) > 1e-300:
        result = matassay.check("norm", lambda x: hypot(x) * (1 + 1e-13), np.array(x))
        assert result.verdict == "fail"
