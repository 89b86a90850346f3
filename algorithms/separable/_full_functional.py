"""The rivals of variable projection, which treat the linear parameters like the others."""

import math

from numpy.typing import ArrayLike

from matassay import implementation

from .._common.arrays import Array
from ._direction_set import search
from ._functionals import Fit, Full, Model
from ._linearized import Damping, Halving, descend


@implementation(
    "separable-fit",
    name="full-functional-gauss-newton",
    claim="refined",
    source="Golub and Pereyra (1973), §6, A2",
)
def full_functional_gauss_newton(
    phi: Model, dphi: Model, y: ArrayLike, alpha0: ArrayLike, *, ftol: float = 0.0
) -> Fit:
    """Gauss–Newton steps in α and a together, from a = Φ(α₀)⁺y: Golub and Pereyra (1973), §6.

    Step control and `ftol` are those of `varpro_gauss_newton`.

    >>> import numpy as np
    >>> t = np.arange(5.0)[:, None]
    >>> phi, dphi = lambda x: np.exp(-x * t), lambda x: [-t * np.exp(-x * t)]
    >>> fit = full_functional_gauss_newton(phi, dphi, 3 * np.exp(-t[:, 0] / 2), [1.0])
    >>> fit.alpha.round(9), fit.a.round(9), fit.converged
    (array([0.5]), array([3.]), True)
    """
    return descend(Full(phi, dphi, y, alpha0), Halving(), ftol)


@implementation(
    "separable-fit",
    name="full-functional-marquardt",
    claim="refined",
    source="Golub and Pereyra (1973), §6, A3",
)
def full_functional_marquardt(
    phi: Model, dphi: Model, y: ArrayLike, alpha0: ArrayLike, *, ftol: float = 0.0
) -> Fit:
    """Marquardt's steps in α and a together, from a = Φ(α₀)⁺y: Golub and Pereyra (1973), §6.

    The damping and `ftol` are those of `varpro_marquardt`.

    >>> import numpy as np
    >>> t = np.arange(5.0)[:, None]
    >>> phi, dphi = lambda x: np.exp(-x * t), lambda x: [-t * np.exp(-x * t)]
    >>> fit = full_functional_marquardt(phi, dphi, 3 * np.exp(-t[:, 0] / 2), [1.0])
    >>> fit.alpha.round(9), fit.a.round(9), fit.converged
    (array([0.5]), array([3.]), True)
    """
    return descend(Full(phi, dphi, y, alpha0), Damping(), ftol)


@implementation(
    "separable-fit",
    name="full-functional-derivative-free",
    source="Golub and Pereyra (1973), §6, A1",
)
def full_functional_derivative_free(
    phi: Model, dphi: Model | None, y: ArrayLike, alpha0: ArrayLike
) -> Fit:
    """The search of `varpro_derivative_free` in α and a together: Golub and Pereyra (1973), §6.

    >>> import numpy as np
    >>> t = np.arange(5.0)[:, None]
    >>> phi, dphi = lambda x: np.exp(-x * t), lambda x: [-t * np.exp(-x * t)]
    >>> fit = full_functional_derivative_free(phi, None, 3 * np.exp(-t[:, 0] / 2), [1.0])
    >>> fit.alpha.round(9), fit.a.round(9), fit.converged
    (array([0.5]), array([3.]), True)
    """
    functional = Full(phi, None, y, alpha0)

    def residual(x: Array) -> tuple[float, float]:
        point = functional.at(x)
        return (point.norm, point.noise) if point else (math.inf, 0.0)

    x, converged = search(residual, functional.start.x, functional.units)
    return functional.fit(functional.at(x) or functional.start, converged)
