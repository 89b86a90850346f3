from functools import partial

from numpy.typing import ArrayLike

from matassay import implementation

from .._common.arrays import Array, normalized
from .._common.householder import HouseholderQR
from ._bases import numerical_rank, svd_basis, wider_first
from ._combined import from_both


@implementation(
    "subspace-angles",
    name="angles-rank-svd",
    claim="rank-revealing",
    source="Björck and Golub (1973), (33)",
)
def angles_rank_svd(A: ArrayLike, B: ArrayLike, *, rcond: float | None = None) -> Array:
    """`angles_combined` for any ranks, on bases of leading singular vectors.

    The singular values that are dropped have a root sum of squares of at most rcond·σ₁ (Björck
    and Golub 1973, (33)). By default `rcond` is 2(max(m, n) + 4)·u.

    >>> (angles_rank_svd([[1, 2], [0, 0]], [[1, 3], [1, 3]]) * 4).round(5)
    array([3.14159])
    """
    return from_both(*wider_first(partial(svd_basis, rcond=rcond), A, B))


@implementation(
    "subspace-angles",
    name="angles-rank-qr",
    claim="rank-revealing",
    source="Björck and Golub (1973), (35)",
)
def angles_rank_qr(A: ArrayLike, B: ArrayLike, *, rcond: float | None = None) -> Array:
    """`angles_rank_svd`, with pivoted QR in place of the SVD.

    It keeps the columns with |r_kk| > rcond·|r₁₁| (Björck and Golub 1973, (35)). By their (36),
    that can overrate the rank, though it seldom does.

    >>> (angles_rank_qr([[1, 2], [0, 0]], [[1, 3], [1, 3]]) * 4).round(5)
    array([3.14159])
    """

    def basis(M: Array) -> Array:
        qr = HouseholderQR(normalized(M)[0], pivoting=True)
        pivots = abs(qr.columns.diagonal())
        return qr.Q[:, : numerical_rank(pivots, pivots[0], M, rcond)]

    return from_both(*wider_first(basis, A, B))
