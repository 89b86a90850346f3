import numpy as np
from numpy.typing import ArrayLike

from matassay import implementation

from .._common.arrays import Array
from ._regression import Bounds, Choice, Spectral


@implementation("ridge-press", name="press", source="Golub, Heath and Wahba (1979), (2.2)")
def press(X: ArrayLike, y: ArrayLike, *, bounds: Bounds) -> Choice:
    """``lam, beta, score`` at the least mean square error of leave-one-out prediction.

    Allen's criterion, by Golub, Heath and Wahba (1979), (2.2): each residual is divided by
    its diagonal entry of I − A. Every fit on n − 1 points keeps the penalty nλ.

    >>> lam, beta, score = press([[1], [1], [1], [1]], [1, 3, 1, 3], bounds=(1e-6, 1e2))
    >>> round(lam, 5), beta.round(5), round(score, 5)
    (0.09091, array([1.83333]), 1.72973)
    """
    fit = Spectral(X, y)
    leverages = fit.U**2
    unreached = np.maximum(1 - leverages.sum(axis=1), 0) if fit.n > fit.p else 0.0

    def criterion(mu: Array) -> Array:
        f = fit.filters(mu)
        errors = (f * fit.z @ fit.U.T + fit.rest) / (f @ leverages.T + unreached)
        return (errors**2).mean(axis=1)

    return fit.choose(criterion, bounds)
