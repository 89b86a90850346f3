import numpy as np
import scipy.linalg
from numpy.typing import ArrayLike

from matassay import implementation

from .._common.arrays import Array, matrix


@implementation(
    "eigvals",
    name="frank-tridiagonal",
    requires={"frank"},
    claim="relative",
    source="Golub and Wilkinson (1976), §13",
)
def frank_tridiagonal(F: ArrayLike) -> Array:
    """The eigenvalues of a Frank matrix, descending, each to high relative accuracy.

    Golub and Wilkinson (1976, (13.2)–(13.3)). Subtracting from each row of F − λI the next one
    leaves a tridiagonal matrix, without rounding. It is singular when μ = √λ − 1/√λ is an
    eigenvalue of the symmetric one with zero diagonal and off-diagonal √(n − 1), ..., √1. Those
    come in pairs ±μ, so the small λ are the reciprocals of the large.

    >>> frank_tridiagonal([[3, 2, 1], [2, 2, 1], [0, 1, 1]]).round(4)
    array([4.7913, 1.    , 0.2087])
    """
    F = matrix(F)
    n = len(F)
    below = np.arange(n - 1, 0, -1, dtype=F.real.dtype)
    if not np.array_equal(-np.diff(F, axis=0, append=0), np.eye(n) + np.diag(below, -1)):
        raise ValueError("not a Frank matrix, whose entries are n + 1 − max(i, j) for j ≥ i − 1")
    mu = scipy.linalg.eigvalsh_tridiagonal(np.zeros(n, below.dtype), np.sqrt(below))[::-1][: n // 2]
    large = ((mu + np.hypot(mu, 2)) / 2) ** 2
    return np.concatenate([large, np.ones(n % 2, large.dtype), 1 / large[::-1]])
