"""Cholesky's factorization."""

import math

import numpy as np
from numpy.linalg import LinAlgError
from numpy.typing import ArrayLike
from scipy.linalg import get_blas_funcs

from .arrays import Array, matrix, normalized, require_hermitian, require_square
from .kernel import kernel
from .triangular import substitute
from .vectors import vdot

#: Columns are reduced this many at a time, by one matrix product.
_BLOCK = 64


def cholesky_factor(N: Array) -> Array:
    """Lower triangular C with N = C Cᴴ, from the lower triangle of N: Schmid (1973), (3)."""
    C = np.zeros(N.shape, N.dtype)
    trsm = get_blas_funcs("trsm", (C,))
    for start in range(0, len(N), _BLOCK):
        stop = start + _BLOCK
        panel = np.array(N[start:, start:stop], order="C")
        if start:
            panel -= C[start:, :start] @ C[start:stop, :start].conj().T
        corner, below = panel[:_BLOCK], panel[_BLOCK:]
        if failed := _factor_in_place(corner):
            raise not_definite(start + failed)
        C[start:stop, start:stop] = corner
        if below.size:
            # BLAS sees the transposes, so this is below·corner⁻ᴴ.
            C[stop:, start:stop] = trsm(1, corner.T, below.T, trans_a=2, overwrite_b=True).T
    return C


def not_definite(pivot: int) -> LinAlgError:
    return LinAlgError(f"the matrix is not positive definite: pivot {pivot} is not positive")


def hermitian_matrix(A: ArrayLike) -> Array:
    """A as a finite matrix that is Hermitian up to rounding, neither scaled nor copied."""
    N = matrix(A)
    require_square(N)
    if not _exactly_hermitian(N):
        require_hermitian(normalized(N)[0])
    return N


def equilibrated(A: ArrayLike) -> tuple[Array, Array]:
    """``K, s``: K = S A S has a diagonal of order 1, where S = diag(s) holds powers of two."""
    N = hermitian_matrix(A)
    diagonal = N.diagonal().real
    s = np.ldexp(np.ones_like(diagonal), -(np.frexp(diagonal)[1] // 2))
    with np.errstate(over="ignore", invalid="ignore"):
        K = np.ascontiguousarray(N * s * s[:, None])
    if not np.isfinite(K).all():
        raise LinAlgError("the matrix is not positive definite: an entry dwarfs the diagonal")
    return K, s


def solve_definite(N: Array, B: Array) -> Array:
    """N⁻¹B, by forward and back substitution with the factor of N."""
    C = cholesky_factor(N)
    return substitute(C, substitute(C, B, lower=True), lower=True, adjoint=True)


@kernel
def _factor_in_place(C: Array) -> int:
    """Returns 0, or the number of the first pivot that is not positive."""
    for i in range(len(C)):
        for k in range(i):
            C[i, k] = (C[i, k] - vdot(C[k, :k], C[i, :k])) / C[k, k].real
        pivot = (C[i, i] - vdot(C[i, :i], C[i, :i])).real
        if not pivot > 0:
            return i + 1
        C[i, i] = math.sqrt(pivot)
        C[i, i + 1 :] = 0
    return 0


@kernel
def _exactly_hermitian(N: Array) -> bool:
    n, differences = len(N), 0
    # In strips, so that the columns read stay in the cache.
    for start in range(0, n, 16):
        for i in range(start, n):
            for j in range(start, min(start + 16, n)):
                differences += N[i, j] != np.conj(N[j, i])
    return differences == 0
