import numpy as np
from numpy.typing import ArrayLike

from matassay import implementation

from .._common.arrays import Array
from ._chains import Chain, coordinates, factors, gather, position, require_length, retriangularize

_SOURCE = "Gill, Golub, Murray and Saunders (1974), §5.2"


@implementation("qr-insert-column", name="qr-add-column", source=_SOURCE)
def qr_add_column(Q: ArrayLike, R: ArrayLike, u: ArrayLike, k: int) -> tuple[Array, Array]:
    """``Q̄, R̄``: the full QR factorization of Q R with the column u put before column k.

    Rotations clear Qᴴu below its entry k: (26) of Gill, Golub, Murray and Saunders (1974), who
    only append. What they fill in under the later columns becomes the diagonal.

    >>> Q, R = qr_add_column([[1, 0], [0, 1]], [[1], [0]], [3, 4], 0)
    >>> abs(R).round(12)
    array([[5. , 0.6],
           [0. , 0.8]])
    """
    basis, triangle, column = factors(Q, R, u)
    m, n = triangle.shape
    require_length("u", column, m)
    k = position(k, n + 1)
    Qt, H, p = basis.T.copy(), np.empty((m, n + 1), column.dtype), coordinates(basis, column)
    H[:, :k], H[:, k], H[:, k + 1 :] = triangle[:, :k], 0, triangle[:, k:]
    chain = gather(p, k)
    chain.turn_triangle(H)
    chain.turn_basis(Qt)
    H[:, k] = p
    return Qt.T, H


@implementation("qr-delete-column", name="qr-delete-column", source=_SOURCE)
def qr_delete_column(Q: ArrayLike, R: ArrayLike, k: int) -> tuple[Array, Array]:
    """``Q̄, R̄``: the full QR factorization of Q R without its column k.

    Rotations clear the subdiagonal that the later columns bring with them (Gill, Golub, Murray
    and Saunders 1974, §5.2).

    >>> Q, R = qr_delete_column([[1, 0], [0, 1]], [[1, 3], [0, 4]], 0)
    >>> R
    array([[5.],
           [0.]])
    """
    basis, triangle = factors(Q, R)
    Qt, (H, chain) = basis.T.copy(), without_column(triangle, k)
    chain.turn_basis(Qt)
    return Qt.T, H


def without_column(R: Array, k: int) -> tuple[Array, Chain]:
    """The new triangle, and the rotations that made it."""
    m, n = R.shape
    k = position(k, n)
    if n == 1:
        raise ValueError("the only column cannot be deleted")
    H = np.empty((m, n - 1), R.dtype)
    H[:, :k], H[:, k:] = R[:, :k], R[:, k + 1 :]
    return H, retriangularize(H, k)
