from numpy.typing import ArrayLike

from matassay import implementation

from ._functionals import Fit, Model, Projected
from ._linearized import Halving, descend


@implementation(
    "separable-fit",
    name="varpro-gauss-newton",
    claim="refined",
    source="Golub and Pereyra (1973), §5, A2",
)
def varpro_gauss_newton(
    phi: Model, dphi: Model, y: ArrayLike, alpha0: ArrayLike, *, ftol: float = 0.0
) -> Fit:
    """Minimize ‖y − Φ(α) a‖ by Gauss–Newton steps in α alone: Golub and Pereyra (1973), (5.2).

    The Jacobian is (5.4). The paper packs the nonzero columns of the derivative by an incidence
    matrix; here the derivative is multiplied out first, which leaves Q fewer columns still. A step
    is halved until it helps. The iteration ends at rounding level, or once a step promises to
    lower the sum of squares by less than the fraction `ftol`.

    >>> import numpy as np
    >>> t = np.arange(5.0)[:, None]
    >>> phi, dphi = lambda x: np.exp(-x * t), lambda x: [-t * np.exp(-x * t)]
    >>> fit = varpro_gauss_newton(phi, dphi, 3 * np.exp(-t[:, 0] / 2), [1.0])
    >>> fit.alpha.round(9), fit.a.round(9), fit.converged
    (array([0.5]), array([3.]), True)
    """
    return descend(Projected(phi, dphi, y, alpha0), Halving(), ftol)
