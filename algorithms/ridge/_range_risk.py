from numpy.linalg import LinAlgError
from numpy.typing import ArrayLike

from matassay import implementation

from .._common.arrays import Array
from ._regression import Bounds, Choice, Spectral


@implementation(
    "ridge-range-risk", name="range-risk", source="Golub, Heath and Wahba (1979), (1.8)"
)
def range_risk(X: ArrayLike, y: ArrayLike, *, bounds: Bounds) -> Choice:
    """``lam, beta, score`` at the least unbiased estimate of ‖X β − X β(λ)‖²/n.

    Golub, Heath and Wahba (1979), (1.8). The variance is estimated from the least squares
    residual, so X needs independent columns and more rows than those.

    >>> lam, beta, score = range_risk([[1], [1], [1], [1]], [1, 3, 1, 3], bounds=(1e-6, 1e2))
    >>> round(lam, 5), beta.round(5), round(score, 5)
    (0.09091, array([1.83333]), 0.30556)
    """
    fit = Spectral(X, y)
    if fit.n <= fit.p or not fit.s[-1] > 0:
        raise LinAlgError("the variance needs independent columns, and more rows than columns")
    variance = fit.rest @ fit.rest / (fit.n - fit.p)

    def criterion(mu: Array) -> Array:
        rss, trace = fit.rss_and_trace(mu)
        return (rss - 2 * variance * trace) / fit.n + variance

    return fit.choose(criterion, bounds)
