import numpy as np
from numpy.typing import ArrayLike

from matassay import implementation

from .._common.arrays import Array
from ._regression import Bounds, Choice, Spectral


@implementation("ridge-mle", name="ridge-mle", source="Golub, Heath and Wahba (1979), (5.3)")
def ridge_mle(X: ArrayLike, y: ArrayLike, *, bounds: Bounds) -> Choice:
    """``lam, beta, score`` at the greatest likelihood, if β has a spherical normal prior.

    It minimizes yᵀ(I − A) y/(n·det(I − A)^(1/n)): Golub, Heath and Wahba (1979), (5.3). The
    determinant would underflow, so its logarithm is summed.

    >>> lam, beta, score = ridge_mle([[1], [1], [1], [1]], [1, 3, 1, 3], bounds=(1e-6, 1e2))
    >>> round(lam, 5), beta.round(5), round(score, 5)
    (0.09091, array([1.83333]), 2.48161)
    """
    fit = Spectral(X, y)

    def criterion(mu: Array) -> Array:
        f = fit.filters(mu)
        return (f @ fit.z**2 + fit.rest @ fit.rest) / (
            fit.n * np.exp(np.log(f).sum(axis=1) / fit.n)
        )

    return fit.choose(criterion, bounds)
