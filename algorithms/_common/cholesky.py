"""Cholesky's factorization."""

import math
from collections.abc import Callable

import numpy as np
from numpy.linalg import LinAlgError
from numpy.typing import ArrayLike
from scipy.linalg import get_blas_funcs

from .arrays import Array, matrix, normalized, require_hermitian
from .kernel import kernel
from .triangular import substitute
from .vectors import vdot

#: Columns are reduced this many at a time, by one matrix product.
_BLOCK = 64
_FLOATS = tuple(map(np.dtype, "fdFD"))


def cholesky_factor(N: Array) -> Array:
    """Lower triangular C with N = C Cᴴ, from the lower triangle of N: Schmid (1973), (3)."""
    return factor_by_blocks(N, lambda corner, _: _factor_in_place(corner))


def factor_by_blocks(
    N: Array, factor: Callable[[Array, int], int], d: Array | None = None
) -> Array:
    """Lower triangular C with N = C Cᴴ, or C diag(d) Cᴴ. It is quickest for N in Fortran's order.

    ``factor(corner, start)`` factors a diagonal block in place and fills in its part of `d`.
    It returns 0, or the number of the first pivot that is not positive.
    """
    # Row j holds column j, so that each pass over memory is along rows.
    given, columns = N.T, np.zeros(N.shape, N.dtype)
    trsm = get_blas_funcs("trsm", (columns,))
    for start in range(0, len(N), _BLOCK):
        stop = start + _BLOCK
        own, later = slice(start, stop), slice(stop, None)
        done = columns[:start, own]
        weights = done.conj().T if d is None else done.conj().T * d[:start]
        corner = np.subtract(N[own, own], (weights @ done).T, order="C")
        if failed := factor(corner, start):
            raise not_definite(start + failed)
        columns[own, own] = corner.T
        if stop < len(N):
            panel = weights @ columns[:start, later]
            np.subtract(given[own, later], panel, out=panel)
            # BLAS sees the transposes, so this is the block below the corner, times corner⁻ᴴ.
            panel = trsm(1, corner.conj().T, panel.T, side=1, overwrite_b=True).T
            columns[own, later] = panel if d is None else panel / d[own, None]
    return columns.T


def not_definite(pivot: int) -> LinAlgError:
    return LinAlgError(f"the matrix is not positive definite: pivot {pivot} is not positive")


def hermitian_matrix(A: ArrayLike) -> Array:
    """A as a finite matrix that is Hermitian up to rounding, neither scaled nor copied."""
    N = np.asarray(A)
    is_ready = N.ndim == 2 and N.shape[0] == N.shape[1] > 0 and N.dtype in _FLOATS
    if is_ready and _exactly_hermitian(N):
        # Either triangle will do, so let the lower be the one that lies along memory.
        return N.T if N.dtype.kind == "f" and N.flags.c_contiguous else N
    N = matrix(N)
    require_hermitian(normalized(N)[0])
    return N


def equilibrated(A: ArrayLike) -> tuple[Array, Array]:
    """``K, s``: K = S A S has a diagonal of order 1, where S = diag(s) holds powers of two."""
    N = hermitian_matrix(A)
    diagonal = N.diagonal().real
    s = np.ldexp(np.ones_like(diagonal), -(np.frexp(diagonal)[1] // 2))
    with np.errstate(over="ignore", invalid="ignore"):
        K = N * s
        K *= s[:, None]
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
    """False too if an entry is not finite: its difference is a NaN."""
    n, differences = len(N), 0
    # In strips, so that the columns read stay in the cache.
    for start in range(0, n, 8):
        strip, mirror = N[start : start + 8, start:], N[start:, start : start + 8]
        for i in range(len(strip)):
            for j in range(len(mirror)):
                differences += strip[i, j] - np.conj(mirror[j, i]) != 0
    return differences == 0
