"""One more row and column for a Jacobi matrix, chosen to give it prescribed eigenvalues.

The matrix J has the diagonal `a` and the off-diagonal `b`. No entry is squared, so that any scale
will do.
"""

import math

import numpy as np
from numpy.linalg import LinAlgError

from .._common.arrays import Array


def shifted_pivots(a: Array, b: Array, shift: float) -> Array:
    """The pivots of J − shift·I. The last is the reciprocal of the inverse's last entry."""
    pivots = np.asarray(a, float) - shift
    # A zero pivot makes the next infinite, and the one after that is right again.
    with np.errstate(divide="ignore", over="ignore", invalid="ignore"):
        for k in range(1, len(pivots)):
            pivots[k] -= b[k - 1] * (b[k - 1] / pivots[k - 1])
    return pivots


def radau_bordered(a: Array, b: Array, node: float) -> tuple[Array, Array]:
    """The matrix of order k + 1 with the eigenvalue `node`: Golub (1973), (7.4) to (7.6).

    `a` and `b` both have k entries: the last of `b` joins J to the new diagonal entry.

    >>> radau_bordered(np.array([0.0]), np.array([0.5]), -1)
    (array([ 0.  , -0.75]), array([0.5]))
    """
    corner = float(node)
    if len(a):
        with np.errstate(divide="ignore", over="ignore", invalid="ignore"):
            corner += b[-1] * (b[-1] / shifted_pivots(a, b, node)[-1])
    if not math.isfinite(corner):
        raise LinAlgError("there is no Radau rule: the fixed node is a node of the Gauss rule")
    return np.append(a, corner), np.array(b, float)


def lobatto_bordered(a: Array, b: Array, low: float, high: float) -> tuple[Array, Array]:
    """The matrix of order k + 1 with the eigenvalues `low` and `high`: Golub (1973), (7.9)-(7.11).

    `a` has k entries, and `b` has k − 1. A real matrix exists if the two enclose the spectrum of J.

    >>> lobatto_bordered(np.array([0.0]), np.array([]), -4, 4)
    (array([0., 0.]), array([4.]))
    """
    above, below = shifted_pivots(a, b, low)[-1], -shifted_pivots(a, b, high)[-1]
    # The corner α and the border β solve α − β²/above = low and α + β²/below = high.
    with np.errstate(divide="ignore", over="ignore", invalid="ignore"):
        harmonic = 1 / (1 / above + 1 / below)
    if not (low < high and 0 < harmonic < math.inf):
        raise LinAlgError("there is no real Lobatto rule: the fixed nodes must enclose the others")
    width = high - low
    corner = low + width * (harmonic / above)
    return np.append(a, corner), np.append(b, math.sqrt(width) * math.sqrt(harmonic))
