"""Jacobi's point iteration, which his three solvers end with."""

import numpy as np
from numpy.linalg import LinAlgError

from .._common.arrays import Array, unit_roundoff
from .._common.kernel import kernel
from .._common.vectors import dot, norm

#: Enough where a thousand corrections gain a bit.
MOST_CORRECTIONS = 1 << 16
_MOST_RESTARTS = 5


def iterate(A: Array, B: Array) -> Array:
    """A⁻¹B by sums of corrections, restarted from the true residual until that is rounding."""
    if not A.diagonal().all():
        raise LinAlgError("the point iteration divides by the diagonal, which holds a zero")
    u, size = unit_roundoff(A), abs(A).sum(axis=1).max()
    X, R = np.zeros_like(B), B
    for _ in range(_MOST_RESTARTS):
        for x, r in zip(X.T, R.T, strict=True):
            total, converged = sum_corrections(A, r, MOST_CORRECTIONS)
            if not converged:
                raise LinAlgError("the point iteration does not converge: ρ(I − D⁻¹A) is too large")
            x += total
        R = B - A @ X
        rounding = (np.sqrt(len(A)) + 2) * u * (size * abs(X).max(axis=0) + abs(B).max(axis=0))
        if (abs(R).max(axis=0) <= rounding).all():
            return X
    raise LinAlgError("the point iteration stalls: its corrections grow too far before they fall")


def sum_corrections(A: Array, b: Array, most: int) -> tuple[Array, bool]:
    """Up to `most` terms of Σ (I − D⁻¹A)ᵏ D⁻¹b, and whether the last was negligible."""
    with np.errstate(all="ignore"):
        M, first = np.ascontiguousarray(-A / A.diagonal()[:, None]), b / A.diagonal()
    np.fill_diagonal(M, 0)
    return _sum_series(M, first, most, unit_roundoff(A))


def is_dominant(A: Array) -> bool:
    """Whether every correction is at most half the one before."""
    size = abs(A)
    return bool((size.sum(axis=1) < 1.5 * size.diagonal()).all())


@kernel
def _sum_series(M: Array, correction: Array, most: int, u: float) -> tuple[Array, bool]:
    total, following = np.zeros_like(correction), np.empty_like(correction)
    # Beyond this, the rounding of one term would outweigh the whole answer.
    limit = norm(correction) / u
    for _ in range(most):
        total += correction
        size = norm(correction)
        if not size <= limit:
            break
        if size <= u * norm(total):
            return total, True
        for i in range(len(M)):
            following[i] = dot(M[i], correction)
        correction, following = following, correction
    return total, False
