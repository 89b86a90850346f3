"""The methods that work by blocks, at orders past the first block."""

import numpy as np
import pytest
from numpy.linalg import LinAlgError, norm

import matassay
from matassay.algorithms._common.householder import HouseholderQR
from matassay.algorithms._common.triangular import invert_lower

every_dtype = pytest.mark.parametrize("dtype", ["float64", "float32", "complex128"])


def gaussian(dtype, *shape):
    real, imaginary = np.random.default_rng(0).standard_normal((2, *shape))
    return (real + 1j * imaginary if dtype == "complex128" else real).astype(dtype)


def definite(dtype, n):
    G = gaussian(dtype, n, 2 * n)
    N = G @ G.conj().T
    return N + N.conj().T


def assert_close(found, expected, size):
    assert found.dtype == expected.dtype
    assert np.all(abs(found - expected) <= 50 * np.finfo(found.dtype).eps * size)


@every_dtype
@pytest.mark.parametrize("pivoting", [False, True])
@pytest.mark.parametrize("shape", [(96, 96), (150, 101), (101, 150)])
def test_householder_qr(dtype, shape, pivoting):
    # The rank is 40, so that lengths cancel in the middle of a block.
    A = gaussian(dtype, shape[0], 40) @ gaussian(dtype, 40, shape[1])
    A[:, 7] = 0
    for M in (A, gaussian(dtype, *shape)):
        qr = HouseholderQR(M, pivoting=pivoting)
        Q, R, ordered = qr.Q, qr.R, M[:, qr.order]
        lengths = norm(ordered, axis=0)
        assert_close(Q @ R, ordered, lengths)
        assert_close(Q.conj().T @ Q, np.eye(len(R), dtype=dtype), 1)
        turned = qr.apply(ordered, adjoint=True)
        assert_close(turned[: len(R)], R, lengths)
        assert_close(qr.apply(turned), ordered, lengths)
        for k in range(len(R) if pivoting else 0):
            assert norm(R[k:, k:], axis=0).max() <= 1.01 * abs(R[k, k])


@every_dtype
@pytest.mark.parametrize("order", "CF")
@pytest.mark.parametrize(
    ("task", "name"), [("cholesky", "cholesky"), ("cholesky", "ldlt"), ("cholesky-ul",) * 2]
)
def test_cholesky(task, name, dtype, order):
    N = np.array(definite(dtype, 150), order=order)
    C = matassay.get(task, name)(N)
    assert_close(C @ C.conj().T, N, abs(N).max())
    assert not np.triu(C if task == "cholesky" else C.T, 1).any()


@pytest.mark.parametrize("name", ["cholesky", "ldlt"])
@pytest.mark.parametrize(
    ("entry", "error", "words"), [(-1, LinAlgError, "pivot 141 "), (np.inf, ValueError, "infinity")]
)
def test_cholesky_refuses_a_late_pivot(name, entry, error, words):
    N = definite("float64", 150)
    N[140, 140] = entry
    with pytest.raises(error, match=words):
        matassay.get("cholesky", name)(N)


@every_dtype
def test_each_triangular_inverse_keeps_its_own_residual_small(dtype):
    L = np.tril(gaussian(dtype, 201, 201)) + 6 * np.eye(201, dtype=dtype)
    identity = np.eye(len(L), dtype=dtype)
    X = invert_lower(L)
    assert_close(X @ L, identity, abs(X) @ abs(L))
    X = invert_lower(L, by_columns=True)
    assert_close(L @ X, identity, abs(L) @ abs(X))


@pytest.mark.parametrize("name", ["golub-reinsch-svd", "one-sided-jacobi"])
def test_svd_of_values_that_fall_slowly_and_far(name):
    """Rounding loses the first shifts, and one value takes more than 30 QR steps."""
    U, V = np.linalg.qr(gaussian("float64", 2, 200, 200))[0]
    A = U * np.geomspace(1, 1e-10, 200) @ V
    U, s, Vh = matassay.get("svd", name)(A)
    assert_close(U * s @ Vh, A, 1)
    assert_close(U.T @ U, np.eye(200), len(A) ** 0.5)
