"""The task `triangular-solve`."""

import numpy as np
import pytest
from designed import is_caught
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.linalg import solve_triangular
from verdicts import assert_caught, assert_keeps_claims

import matassay

TASK = "triangular-solve"


def recursive(T, b):
    if (k := len(T) // 2) == 0:
        return b * (1 / T[0, 0])
    last = recursive(T[k:, k:], b[k:])
    return np.concatenate([recursive(T[:k, :k], b[:k] - T[:k, k:] @ last), last])


def inverted_blocks(T, b):
    x = b.copy()
    for k in reversed(range(0, len(T), 4)):
        part = slice(k, k + 4)
        x[part] = np.linalg.inv(T[part, part]) @ x[part]
        x[:k] -= T[:k, part] @ x[part]
    return x


def nearly_unit(T, b):
    return solve_triangular(T, b, unit_diagonal=np.allclose(T.diagonal(), 1, rtol=1e-9, atol=0))


def test_built_ins_keep_their_claims():
    families = ["kahan", "ill-triangle", "gaussian-triangle"]
    assert_keeps_claims(TASK, families=families, dtypes=["float64"])


@pytest.mark.parametrize(
    "fault",
    [
        inverted_blocks,
        nearly_unit,
        lambda T, b: solve_triangular(np.tril(T, 128), b),
        lambda T, b: solve_triangular(T * (abs(T) > 1e-30) + np.diag(T.diagonal()) * 1e-17, b),
    ],
)
def test_faults_are_caught(fault):
    assert is_caught(TASK, fault)


def test_the_control_is_not_stable():
    assert "backward error" in assert_caught(TASK, "inverted-triangle", claim="stable")


def test_a_lost_small_entry_breaks_only_the_componentwise_claim():
    args = TASK, lambda T, b: np.array([1.0, 0]), np.triu(np.ones((2, 2))), np.array([1, 1e-200])
    assert matassay.check(*args).verdict == "pass"
    assert matassay.check(*args, claim="componentwise").cause == "componentwise error"


def test_the_last_right_side_counts():
    X = np.diag([1, 1 + 1e-12])
    assert matassay.check(TASK, lambda T, b: X, np.eye(2), np.eye(2)).verdict == "fail"


@pytest.mark.parametrize("T", [[[1.0, 0], [1, 1]], [[1.0, 1], [0, 0]]])
def test_only_a_regular_upper_triangle_is_taken(T):
    with pytest.raises(matassay.InputError, match=r"T (must|has)"):
        matassay.check(TASK, solve_triangular, np.array(T), np.ones(2))


@settings(max_examples=25, derandomize=True, deadline=None)
@given(st.integers(0, 999), st.integers(1, 9), st.sampled_from([0, 10, 40]))
def test_recursive_substitution_is_componentwise_stable(seed, n, spread):
    rng = np.random.default_rng(seed)
    M = rng.standard_normal((n + 1, n)) * 2.0 ** rng.integers(-spread, spread + 1, (n + 1, n))
    result = matassay.check(TASK, recursive, np.triu(M[:n]), M[n], claim="componentwise")
    assert result.verdict == "pass"
