import math

import numpy as np
from numpy.typing import ArrayLike
from scipy.linalg.blas import dnrm2

from matassay import implementation

from .._common.arrays import Array
from ._direction_set import Residual, search
from ._functionals import Fit, Model, Projected
from ._trapezoid import Trapezoid


@implementation(
    "separable-fit", name="varpro-derivative-free", source="Golub and Pereyra (1973), §3, A1"
)
def varpro_derivative_free(phi: Model, dphi: Model | None, y: ArrayLike, alpha0: ArrayLike) -> Fit:
    """Minimize ‖y − Φ(α) a‖ from the values (3.6) alone: Golub and Pereyra (1973), §3.

    `dphi` is not used. Columns that do not depend on α are reduced only once. The paper calls
    Brent's PRAXIS; Powell's conjugate directions, restarted on their principal axes, stand in for
    it. Unless the fit is exact, values fix only half the digits of α.

    >>> t = np.arange(5.0)[:, None]
    >>> phi, dphi = lambda x: np.exp(-x * t), lambda x: [-t * np.exp(-x * t)]
    >>> fit = varpro_derivative_free(phi, None, 3 * np.exp(-t[:, 0] / 2), [1.0])
    >>> fit.alpha.round(9), fit.a.round(9), fit.converged
    (array([0.5]), array([3.]), True)
    """
    functional = Projected(phi, None, y, alpha0)
    alpha, converged = search(_residual_norm(functional), functional.alpha0, functional.units)
    point = functional.at(alpha)
    return functional.fit(point or functional.start, converged and point is not None)


def _residual_norm(functional: Projected) -> Residual:
    first, beside = functional.start.Phi, functional.basis(functional.nearby())
    constant = np.zeros(functional.n, bool) if beside is None else (first == beside).all(axis=0)

    def from_scratch(alpha: Array) -> tuple[float, float]:
        point = functional.at(alpha)
        return (point.norm, point.noise) if point else (math.inf, 0.0)

    # What is left of a dependent column is noise, which a second reduction could not tell.
    if functional.rank < functional.n or constant.all() or not constant.any():
        return from_scratch
    fixed = Trapezoid(first[:, constant])
    y = fixed.rotate(functional.y)[fixed.rank :]

    def from_remainder(alpha: Array) -> tuple[float, float]:
        Phi = functional.basis(alpha)
        if Phi is None or (Phi != first)[:, constant].any():
            return from_scratch(alpha)
        varying = Phi[:, ~constant]
        rest = Trapezoid(fixed.rotate(varying.T).T[fixed.rank :])
        if fixed.rank + rest.rank < functional.rank:
            return math.inf, 0.0
        a, r, _ = rest.solve(y)
        return dnrm2(r), functional.noise(a, np.hypot.reduce(varying, axis=0))

    return from_remainder
