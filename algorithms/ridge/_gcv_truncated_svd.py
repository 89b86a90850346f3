import numpy as np
from numpy.typing import ArrayLike

from matassay import implementation

from .._common.arrays import Array
from ._regression import Spectral


@implementation(
    "gcv-truncation", name="gcv-truncated-svd", source="Golub, Heath and Wahba (1979), §4"
)
def gcv_truncated_svd(X: ArrayLike, y: ArrayLike) -> tuple[int, Array, float]:
    """``rank, beta, score``: keep the k < n largest singular values that minimize n·rss/(n − k)².

    Golub, Heath and Wahba (1979), §4, allow any subset of the singular values; these are the
    leading ones, and none at rounding level.

    >>> rank, beta, score = gcv_truncated_svd([[2, 0], [0, 1], [0, 0]], [8, 1, 1])
    >>> rank, beta + 0.0, score
    (1, array([4., 0.]), 1.5)
    """
    fit = Spectral(X, y)
    ranks = np.arange(min(fit.rank, fit.n - 1) + 1)
    # Summed from the small end, so that nothing cancels.
    rss = np.cumsum(np.append(fit.z**2, fit.rest @ fit.rest)[::-1])[::-1]
    scores = fit.n * rss[ranks] / (fit.n - ranks) ** 2
    k = int(scores.argmin())
    return k, fit.unscaled(fit.z[:k] / fit.s[:k] @ fit.Vt[:k]), fit.unscaled_score(scores[k])
