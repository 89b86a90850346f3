"""Orthonormal bases for the ranges of two matrices."""

from collections.abc import Callable

import numpy as np
from numpy.linalg import LinAlgError
from numpy.typing import ArrayLike

from .._common.arrays import Array, floats, matrix, normalized, require_tall, unit_roundoff
from .._common.householder import HouseholderQR
from ..qr._gram_schmidt import orthogonalized


def pair(A: ArrayLike, B: ArrayLike) -> tuple[Array, Array]:
    """Two matrices with as many rows. A vector is one column."""
    first, second = (M[:, None] if M.ndim == 1 else M for M in floats(A, B))
    if first.ndim != 2 or second.ndim != 2 or len(first) != len(second):
        raise ValueError(f"matrices of shapes {first.shape} and {second.shape} do not match")
    return first, second


def wider_first(basis: Callable[[Array], Array], A: ArrayLike, B: ArrayLike) -> tuple[Array, Array]:
    """The `basis` of each matrix. The angles do not depend on their order."""
    QA, QB = map(basis, pair(A, B))
    return (QA, QB) if QA.shape[1] >= QB.shape[1] else (QB, QA)


def balanced(A: Array) -> Array:
    """A with each column scaled to order 1 by a power of two, which keeps its range."""
    powers = np.frexp(np.maximum(abs(A.real), abs(A.imag)).max(axis=0))[1]
    real = np.ldexp(A.real, -powers)
    return real + 1j * np.ldexp(A.imag, -powers) if A.dtype.kind == "c" else real


def householder_basis(A: Array) -> Array:
    return _full_rank_qr(A).Q


def mgs_basis(A: Array) -> Array:
    Q, R = orthogonalized(balanced(A), A[:, :0])
    _require_independent(R.diagonal(), A)
    return Q


def complement_basis(A: ArrayLike) -> Array:
    """Orthonormal columns that span the null space of Aᴴ, for A of full column rank.

    They are the last columns of Householder's Q (Björck and Golub 1973, §5), and serve for the
    angles of a subspace that is given by equations.

    >>> abs(complement_basis([[3], [4]])).round(12)
    array([[0.8],
           [0.6]])
    """
    M = matrix(A)
    return _full_rank_qr(M).apply(np.eye(len(M), dtype=M.dtype)[:, M.shape[1] :])


def truncated_svd(A: Array, rcond: float | None) -> tuple[Array, Array, Array]:
    """The thin SVD, less the values whose root sum of squares is within rcond·σ₁: (33)."""
    U, s, Vh = np.linalg.svd(A, full_matrices=False)
    rank = numerical_rank(np.hypot.accumulate(s[::-1])[::-1], s[0], A, rcond)
    return U[:, :rank], s[:rank], Vh[:rank]


def svd_basis(A: Array, rcond: float | None) -> Array:
    return truncated_svd(normalized(A)[0], rcond)[0]


def numerical_rank(sizes: Array, norm: float, A: Array, rcond: float | None) -> int:
    """How many `sizes` exceed rcond·norm."""
    if rcond is not None and not 0 <= rcond < 1:
        raise ValueError(f"rcond must be at least 0 and below 1, not {rcond}")
    if norm == 0:
        raise LinAlgError("a matrix is zero, so it spans nothing")
    tolerance = 2 * (max(A.shape) + 4) * unit_roundoff(A) if rcond is None else rcond
    return int((sizes > tolerance * norm).sum())


def _full_rank_qr(A: Array) -> HouseholderQR:
    require_tall(A)
    qr = HouseholderQR(balanced(A), pivoting=True)
    _require_independent(qr.columns.diagonal(), A)
    return qr


def _require_independent(pivots: Array, A: Array) -> None:
    if abs(pivots).min() <= len(A) * unit_roundoff(A) * abs(pivots).max():
        raise LinAlgError("the columns are dependent to working precision: use angles_rank_svd")
