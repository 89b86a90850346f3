import math

import numpy as np
from numpy.typing import ArrayLike

from matassay import implementation

from .._common.arrays import Array
from ._golub_welsch import golub_welsch
from ._trailing_block import leading_part, no_kronrod_rule


@implementation("kronrod-rule", name="kronrod-laurie", source="Laurie (1997)")
def kronrod_laurie(a: ArrayLike, b: ArrayLike, mu0: float, n: int) -> tuple[Array, Array]:
    """The Kronrod extension of the n-point Gauss rule, through its Jacobi matrix.

    The recurrence must have order ⌈3n/2⌉ + 1 or more. Mixed moments complete the matrix of order
    2n + 1, and `golub_welsch` gives its rule, in O(n²) time and O(n) memory. Raises `LinAlgError`
    if no rule has real nodes and positive weights.

    The recursion is rebuilt from the outline in Calvetti, Golub, Gragg and Reichel (2000, §1).

    >>> nodes, weights = kronrod_laurie([0, 0, 0, 0], [0.5, 0.5, 0.5], 12, 2)
    >>> weights
    array([1., 3., 4., 3., 1.])
    """
    given = leading_part(a, b, mu0, n)
    return given.rule(*golub_welsch(*completed_matrix(given.a, given.b, n), 1.0))


def completed_matrix(a: Array, b: Array, n: int) -> tuple[Array, Array]:
    """The Kronrod matrix of a scaled recurrence.

    σ(k, j) is the integral, over the trailing block's measure, of its monic polynomial k times
    the leading block's polynomial j. It vanishes for j < k and for j = n. Along an antidiagonal
    its differences are known from the two before, so it is summed from whichever zero is in reach.
    """
    diagonal, squares = np.zeros((2, 2 * n + 1))
    diagonal[: len(a)], squares[1 : len(a)] = a, b**2
    alpha, beta = diagonal[n + 1 :], squares[n + 1 :]
    # Entry k + 1 holds σ(k, degree − k), for the last two degrees.
    older, old = np.zeros((2, n + 2))
    old[1] = 1
    for degree in range(1, 2 * n):
        middle = degree // 2
        k = np.arange(middle + 1) if degree < n else np.arange(degree - n, middle)
        j = degree - 1 - k
        steps = (alpha[k] - diagonal[j]) * old[k + 1] + beta[k] * older[k]
        steps -= squares[j] * older[k + 1]
        new = np.zeros(n + 2)
        if degree < n:
            new[k + 1] = np.cumsum(steps[::-1])[::-1]
        else:
            new[k + 2] = -np.cumsum(steps)
            if degree % 2:
                rise = new[middle + 1] - beta[middle] * older[middle]
                alpha[middle] = diagonal[middle] + rise / old[middle + 1]
            else:
                beta[middle] = new[middle + 1] / older[middle]
                if not 0 < beta[middle] < math.inf:
                    raise no_kronrod_rule()
        # The moments shrink or grow geometrically.
        power = math.frexp(max(abs(old).max(), abs(new).max()))[1]
        older, old = np.ldexp(old, -power), np.ldexp(new, -power)
    return diagonal, np.sqrt(squares[1:])
