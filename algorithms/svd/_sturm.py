import numpy as np
from numpy.typing import ArrayLike

from matassay import implementation

from .._common.arrays import Array, matrix, require_square
from .._common.kernel import kernel
from ..tridiagonal._chasing import interleaved
from ._bidiagonal import Bidiagonalization
from ._frame import values_only

_SOURCE = "Golub and Kahan (1965), §3"
_TINY = float(np.finfo(float).tiny)


@implementation("svdvals", name="sturm-singular-values", source=_SOURCE)
def sturm_singular_values(A: ArrayLike) -> Array:
    """The singular values, by Householder bidiagonalization and then `sturm_bidiagonal`.

    See Golub and Kahan (1965, §2–3). The reduction limits the accuracy to u‖A‖.

    >>> sturm_singular_values([[3, 0], [4, 5]]) ** 2
    array([45.,  5.])
    """

    def method(A: Array) -> Array:
        J = Bidiagonalization(A)
        return _bisect(interleaved(J.diagonal, J.superdiagonal))

    return values_only(A, method)


@implementation(
    "svdvals", name="sturm-bidiagonal", requires={"bidiagonal"}, claim="relative", source=_SOURCE
)
def sturm_bidiagonal(J: ArrayLike) -> Array:
    """The singular values of an upper bidiagonal matrix, each to high relative accuracy.

    They are the positive eigenvalues of the tridiagonal matrix (3.3) of Golub and Kahan (1965),
    whose diagonal is zero, and are found by bisection with Sturm counts. The counts use
    quotients of successive minors, which cannot overflow as the minors do. Each step halves
    the floating-point numbers left in an interval, so a tiny value costs no more than a large.

    >>> sturm_bidiagonal([[1, 1], [0, 1e-100]]) * [1, 1e100]
    array([1.41421356, 0.70710678])
    """
    J = matrix(J)
    require_square(J)
    if np.tril(J, -1).any() or np.triu(J, 2).any():
        raise ValueError("the matrix must be upper bidiagonal")
    return values_only(J, lambda J: _bisect(interleaved(abs(J.diagonal()), abs(J.diagonal(1)))))


def _bisect(off: Array) -> Array:
    """The nonnegative eigenvalues of the tridiagonal with `off` beside a zero diagonal."""
    n = (len(off) + 1) // 2
    # Positive floats are ordered as their bits are.
    low, high = (np.full(n, x).view(np.int64) for x in (_TINY, 4 * off.max() + _TINY))
    wanted = n + np.arange(n)
    for _ in range(63):
        middle = low + (high - low) // 2
        beyond = _count_below(off, middle.view(float)) > wanted
        low, high = np.where(beyond, low, middle), np.where(beyond, middle, high)
    return np.where(low.view(float) > _TINY, high.view(float), 0)


@kernel
def _count_below(off: Array, points: Array) -> Array:
    """How many eigenvalues lie at or below each positive point: the pivots that are negative."""
    pivots, counts = -points, np.ones(len(points), np.int64)
    for b in off:
        for j in range(len(points)):
            pivot = -points[j] - b * (b / pivots[j])
            pivots[j] = pivot if pivot != 0 else -5e-324
            counts[j] += pivot <= 0
    return counts
