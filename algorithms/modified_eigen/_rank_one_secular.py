from numpy.typing import ArrayLike

from matassay import implementation

from .._common.arrays import Array
from ._rank_one import modified_eigenpairs, orthogonal_pairs
from ._secular_equation import secular_roots


@implementation("rank-one-eig", name="rank-one-secular", source="Golub (1973), §5")
def rank_one_secular(d: ArrayLike, u: ArrayLike, sigma: float) -> tuple[Array, Array]:
    """Ascending eigenvalues and orthonormal eigenvectors of diag(d) + σ u uᴴ, in O(n²) time.

    The values are the zeros of the secular equation 1 + σ Σ|uᵢ|²/(dᵢ − λ) of Golub (1973, §5).
    Three things are later than the paper: the deflation of small uᵢ and close dᵢ, the rational
    interpolation that finds the zeros, and the orthogonal vectors of Gu and Eisenstat (1994).

    >>> w, V = rank_one_secular([0, 3, 7], [1, 1, 0], 2)
    >>> w.round(12), abs(V[:, 0] * 5**0.5).round(12)
    (array([1., 6., 7.]), array([2., 1., 0.]))
    """
    return modified_eigenpairs(_solve, d, u, sigma)


def _solve(d: Array, z: Array) -> tuple[Array, Array]:
    return orthogonal_pairs(d, *secular_roots(d, z))
