from numpy.typing import ArrayLike

from matassay import implementation

from .._common.arrays import Array
from ._functionals import Fit, Model, Point, Projected
from ._linearized import Damping, descend


class Simplified(Projected):
    def second_term(self, point: Point, slabs: Array) -> float:
        return 0.0


@implementation("separable-fit", name="varpro-kaufman", claim="refined", source="Kaufman (1975)")
def varpro_kaufman(
    phi: Model, dphi: Model, y: ArrayLike, alpha0: ArrayLike, *, ftol: float = 0.0
) -> Fit:
    """`varpro_marquardt` with only the first term of the Jacobian (5.4), after Kaufman (1975).

    The term dropped is orthogonal to the residual, so the gradient and the minima stay exact.

    >>> import numpy as np
    >>> t = np.arange(5.0)[:, None]
    >>> phi, dphi = lambda x: np.exp(-x * t), lambda x: [-t * np.exp(-x * t)]
    >>> fit = varpro_kaufman(phi, dphi, 3 * np.exp(-t[:, 0] / 2), [1.0])
    >>> fit.alpha.round(9), fit.a.round(9), fit.converged
    (array([0.5]), array([3.]), True)
    """
    return descend(Simplified(phi, dphi, y, alpha0), Damping(), ftol)
