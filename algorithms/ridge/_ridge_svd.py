from numpy.typing import ArrayLike

from matassay import implementation

from .._common.arrays import Array
from ._regression import Spectral


@implementation("ridge", name="ridge-svd", source="Golub, Heath and Wahba (1979), (1.2)")
def ridge_svd(X: ArrayLike, y: ArrayLike, *, lam: float) -> Array:
    """β = (XᵀX + nλI)⁻¹Xᵀy, from the SVD of X: Golub, Heath and Wahba (1979), (1.2).

    >>> ridge_svd([[1], [1]], [2, 4], lam=0.5)
    array([2.])
    """
    fit = Spectral(X, y)
    return fit.unscaled(fit.coefficients(fit.penalty(lam)))
