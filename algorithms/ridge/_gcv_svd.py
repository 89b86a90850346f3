from numpy.typing import ArrayLike

from matassay import implementation

from .._common.arrays import Array
from ._regression import Bounds, Choice, Spectral


@implementation("ridge-gcv", name="gcv-svd", source="Golub, Heath and Wahba (1979), (2.3)")
def gcv_svd(X: ArrayLike, y: ArrayLike, *, bounds: Bounds) -> Choice:
    """``lam, beta, score`` at the least V(λ) = n‖(I − A) y‖²/trace(I − A)² within the bounds.

    Golub, Heath and Wahba (1979), (1.4), evaluated from the SVD as in (2.3), with the trace
    summed over all n eigenvalues. The search is global, since V can have several minima. A
    minimum at a bound comes back as exactly that bound.

    >>> lam, beta, score = gcv_svd([[1], [1], [1], [1]], [1, 3, 1, 3], bounds=(1e-6, 1e2))
    >>> round(lam, 5), beta.round(5), round(score, 5)
    (0.09091, array([1.83333]), 1.72973)
    """
    fit = Spectral(X, y)

    def criterion(mu: Array) -> Array:
        rss, trace = fit.rss_and_trace(mu)
        return fit.n * rss / trace**2

    return fit.choose(criterion, bounds)
