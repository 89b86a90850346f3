from numpy.typing import ArrayLike

from matassay import implementation

from ._functionals import Fit, Model, Projected
from ._linearized import Damping, descend


@implementation(
    "separable-fit",
    name="varpro-marquardt",
    claim="refined",
    source="Golub and Pereyra (1973), §5, A3",
)
def varpro_marquardt(
    phi: Model, dphi: Model, y: ArrayLike, alpha0: ArrayLike, *, ftol: float = 0.0
) -> Fit:
    """Minimize ‖y − Φ(α) a‖ by Marquardt's steps in α alone: Golub and Pereyra (1973), (5.3).

    The factorization has two stages, and a new ν repeats only the second. The paper's experiments
    take F = I; here F holds the column lengths of the Jacobian, so that the units of α do not
    matter. `ftol` is that of `varpro_gauss_newton`.

    >>> import numpy as np
    >>> t = np.arange(5.0)[:, None]
    >>> phi, dphi = lambda x: np.exp(-x * t), lambda x: [-t * np.exp(-x * t)]
    >>> fit = varpro_marquardt(phi, dphi, 3 * np.exp(-t[:, 0] / 2), [1.0])
    >>> fit.alpha.round(9), fit.a.round(9), fit.converged
    (array([0.5]), array([3.]), True)
    """
    return descend(Projected(phi, dphi, y, alpha0), Damping(), ftol)
