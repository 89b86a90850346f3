import math

import numpy as np
from numpy.typing import ArrayLike

from matassay import implementation

from .._common.arrays import Array
from ._functionals import Fit, Model, Point, Projected
from ._linearized import Linearization

_MOST_ITERATIONS = 1000
_MOST_TRIALS = 50


@implementation(
    "separable-fit", name="varpro-variable-metric", source="Golub and Pereyra (1973), §5, A4"
)
def varpro_variable_metric(phi: Model, dphi: Model, y: ArrayLike, alpha0: ArrayLike) -> Fit:
    """Minimize ‖y − Φ(α) a‖ by a quasi-Newton method on the gradient (4.7).

    Golub and Pereyra (1973), §5, suggest the update of Davidon, Fletcher and Powell. This is
    BFGS, which needs no exact line search. Once the residual has settled it takes a few more
    steps by the gradient alone, and one Jacobian then tells whether that is a minimum.

    >>> t = np.arange(5.0)[:, None]
    >>> phi, dphi = lambda x: np.exp(-x * t), lambda x: [-t * np.exp(-x * t)]
    >>> fit = varpro_variable_metric(phi, dphi, 3 * np.exp(-t[:, 0] / 2), [1.0])
    >>> fit.alpha.round(9), fit.a.round(9), fit.converged
    (array([0.5]), array([3.]), True)
    """
    functional = Projected(phi, dphi, y, alpha0)
    point, units = functional.start, functional.units
    g = functional.gradient(point)
    # The first step changes no parameter by more than a tenth.
    H = np.diag(units**2) / (10 * abs(g * units).max() or 1)
    idle = 0
    for _ in range(_MOST_ITERATIONS):
        if idle > 2 * len(g) + 2 or (found := _wolfe_step(functional, point, g, -H @ g)) is None:
            break
        s, change = found[0].x - point.x, found[1] - g
        idle = 0 if found[0].norm < point.norm - point.noise else idle + 1
        point, g = found
        if (curvature := s @ change) > 0:
            V = np.eye(len(s)) - np.outer(s, change / curvature)
            H = V @ H @ V.T + np.outer(s, s / curvature)
    return functional.fit(point, Linearization(functional, point).at_minimum)


def _wolfe_step(
    functional: Projected, point: Point, g: Array, direction: Array
) -> tuple[Point, Array] | None:
    """A point no higher at which the slope has flattened, and its gradient; by bisection."""
    slope, short, long, t, found = g @ direction, 0.0, math.inf, 1.0, None
    for _ in range(_MOST_TRIALS if slope < 0 else 0):
        trial = functional.at(point.x + t * direction)
        if trial is None or not trial.norm <= point.norm + point.noise:
            long = t
        elif (gradient := functional.gradient(trial)) @ direction < slope / 2:
            found, short = (trial, gradient), t
        elif gradient @ direction <= -slope / 2 or trial.norm < point.norm - point.noise:
            return trial, gradient
        else:
            long = t
        if math.sqrt(-slope) * (long - short) < point.noise:
            break
        t = min(4 * t, (short + long) / 2)
    return found
