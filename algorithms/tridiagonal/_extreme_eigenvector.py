import math

import numpy as np
from numpy.typing import ArrayLike

from .._common.arrays import Array, floats, normalized
from .._common.kernel import kernel
from .._common.vectors import norm
from ._chasing import EPS


def extreme_eigenvector(d: ArrayLike, e: ArrayLike, *, least: bool = False) -> tuple[float, Array]:
    """The greatest eigenvalue of a real tridiagonal K, or the least, and its unit eigenvector.

    K has the diagonal `d` and the off-diagonal `e`. Following Golub and Kahan (1965, §4),
    bisection finds a λ just outside the spectrum, where elimination on K − λI needs no pivoting.
    One solve then suffices, with a right side of ±1 whose signs make the solution grow most.

    >>> value, vector = extreme_eigenvector([2, 2], [-1])
    >>> round(value, 12), vector * 2**0.5
    (3.0, array([ 1., -1.]))
    """
    d, e = np.asarray(d), np.asarray(e)
    if d.ndim != 1 or e.shape != (len(d) - 1,) or np.iscomplexobj(d) or np.iscomplexobj(e):
        raise ValueError("expected a real diagonal, and a real off-diagonal one entry shorter")
    sign = -1 if least else 1
    both, power = normalized(sign * floats(np.concatenate([d, e]))[0].astype(float))
    if not both.any():
        return 0.0, np.eye(1, len(d))[0]
    value, vector = greatest_pair(both[: len(d)], both[len(d) :], 1)
    return float(sign * np.ldexp(value, power)), vector


@kernel
def largest_entry(d: Array, e: Array) -> float:
    size = np.abs(d).max()
    return max(size, np.abs(e).max()) if len(e) else size


@kernel
def greatest_pair(d: Array, e: Array, solves: int) -> tuple[float, Array]:
    """For a nonzero matrix, far from overflow and underflow.

    One solve leaves noise of order u in every component. Each further one shrinks that noise,
    so that tiny components come out right too.
    """
    n, size = len(d), largest_entry(d, e)
    pivots = np.empty(n)
    low, high = d.max(), 4 * size
    # From a width of at most 5·size to below EPS·size/2.
    for _ in range(56):
        middle = (low + high) / 2
        if _eliminate(d, e, middle, pivots):
            high = middle
        else:
            low = middle
    # A margin keeps every pivot, and so the solution, within the range.
    _eliminate(d, e, high + EPS * size, pivots)
    v = np.ones(n)
    for solve in range(solves):
        for i in range(n - 1):
            carried = e[i] / pivots[i] * v[i]
            v[i + 1] = carried + (v[i + 1] if solve else math.copysign(1.0, carried))
        v[-1] /= pivots[-1]
        for i in range(n - 2, -1, -1):
            v[i] = (v[i] + e[i] * v[i + 1]) / pivots[i]
        v /= norm(v)
    return high, v


@kernel
def _eliminate(d: Array, e: Array, shift: float, pivots: Array) -> bool:
    """Find the pivots of shift·I − K. Says if all are positive, and stops at one that is not."""
    pivots[0] = shift - d[0]
    for i in range(len(e)):
        if not pivots[i] > 0:
            return False
        pivots[i + 1] = shift - d[i + 1] - e[i] * (e[i] / pivots[i])
    return pivots[-1] > 0
