import numpy as np
from numpy.typing import ArrayLike

from matassay import implementation

from .._common.arrays import Array, matrix, normalized
from .._common.householder import HouseholderQR
from ._frame import numerical_rank
from ._minfit import minfit

_SOURCE = "Golub and Reinsch (1970), §2.2"


@implementation("null-space", name="svd-null-space", source=_SOURCE)
def svd_null_space(A: ArrayLike, *, rcond: float | None = None) -> Array:
    """An orthonormal basis of the null space: the columns of V whose σ is negligible.

    V comes from `minfit` with no right side, as in Golub and Reinsch (1970, §2.2). Singular
    values up to rcond·σ₁ are negligible; by default `rcond` is max(m, n)·eps.

    >>> abs(svd_null_space([[4, -3]]))
    array([[0.6],
           [0.8]])
    """
    A, _ = normalized(matrix(A))
    s, Vh, _ = minfit(A)
    return Vh[numerical_rank(s, A.shape, rcond) :].conj().T


@implementation("null-space", name="qr-null-space", source=_SOURCE)
def qr_null_space(A: ArrayLike, *, rank: int | None = None, rcond: float | None = None) -> Array:
    """An orthonormal basis of the null space of a matrix of known `rank`, without an SVD.

    Golub and Reinsch (1970, §2.2) only mention this route, so it is a reconstruction. The first
    `rank` rows of R, from a QR factorization with column pivoting, span the rows of A; a second
    factorization gives their orthogonal complement.

    With no `rank` it is read from R's diagonal, cut at `rcond` as in `svd_null_space`. That can
    miss a tiny singular value, as it does on Kahan's matrix.

    >>> abs(qr_null_space([[4, -3]], rank=1))
    array([[0.6],
           [0.8]])
    """
    A, _ = normalized(matrix(A))
    n = A.shape[1]
    qr = HouseholderQR(A, pivoting=True)
    R = qr.R
    if rank is None:
        rank = numerical_rank(abs(R.diagonal()), A.shape, rcond)
    if not 0 <= rank <= min(A.shape):
        raise ValueError(f"the rank must lie between 0 and {min(A.shape)}, but is {rank}")
    basis = np.eye(n, dtype=A.dtype)[:, rank:]
    if 0 < rank < n:
        basis = HouseholderQR(R[:rank].conj().T).apply(basis)
    return basis[np.argsort(qr.order)]
