"""The root of a function, such as a determinant, whose values may leave the range of floats."""

import math
from collections.abc import Callable

from numpy.linalg import LinAlgError

#: Values this many binades from the one in mid-bracket are of no use for interpolation.
_REACH = 200
_MOST_STEPS = 2000


def falling_root(
    function: Callable[[float], tuple[float, int]], low: float, high: float, floor: float = 1e-300
) -> float:
    """Where ``function(x) -> fraction, exponent`` turns from positive to negative.

    Brent's safeguarded interpolation finds it to a few ulps, or to the absolute accuracy `floor`.
    An end at which the function has the wrong sign is within rounding of the root, and is returned.
    """
    from scipy.optimize import brentq

    _, typical = function((low + high) / 2)

    def value(x: float) -> float:
        fraction, exponent = function(x)
        return math.ldexp(fraction, max(-_REACH, min(exponent - typical, _REACH)))

    if value(low) <= 0:
        return low
    if value(high) >= 0:
        return high
    root, report = brentq(
        value, low, high, xtol=floor, maxiter=_MOST_STEPS, full_output=True, disp=False
    )
    if not report.converged:
        raise LinAlgError("the search for a root did not converge")
    return float(root)
