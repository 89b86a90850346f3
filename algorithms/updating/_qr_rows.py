import numpy as np
from numpy.typing import ArrayLike

from matassay import implementation

from .._common.arrays import Array
from ._chains import factors, gather, position, require_length, retriangularize

_SOURCE = "Gill, Golub, Murray and Saunders (1974), §5.1"


@implementation("qr-insert-row", name="qr-add-row", source=_SOURCE)
def qr_add_row(Q: ArrayLike, R: ArrayLike, u: ArrayLike, k: int) -> tuple[Array, Array]:
    """``Q̄, R̄``: the full QR factorization of Q R with the row u put before row k.

    Rotations merge u into the triangle (Gill, Golub, Murray and Saunders 1974, §5.1). It starts
    above R, not below, so that they are between neighbours.

    >>> Q, R = qr_add_row([[1]], [[3]], [4], 1)
    >>> (Q @ R).round(12)
    array([[3.],
           [4.]])
    """
    basis, triangle, row = factors(Q, R, u)
    require_length("u", row, triangle.shape[1])
    m = len(basis)
    k = position(k, m + 1)
    Qt, H = np.zeros((m + 1, m + 1), row.dtype), np.empty((m + 1, len(row)), row.dtype)
    Qt[0, k], Qt[1:, :k], Qt[1:, k + 1 :] = 1, basis[:k].T, basis[k:].T
    H[0], H[1:] = row, triangle
    retriangularize(H).turn_basis(Qt)
    return Qt.T, H


@implementation("qr-delete-row", name="qr-delete-row", source=_SOURCE)
def qr_delete_row(Q: ArrayLike, R: ArrayLike, k: int) -> tuple[Array, Array]:
    """``Q̄, R̄``: the full QR factorization of Q R without its row k.

    Rotations gather row k of Q into one entry, whose column then splits off with the deleted row
    (Gill, Golub, Murray and Saunders 1974, §5.1). Here that is the first column, not the last.

    >>> Q, R = qr_delete_row([[0.6, -0.8], [0.8, 0.6]], [[5], [0]], 0)
    >>> (Q @ R).round(12)
    array([[4.]])
    """
    basis, triangle = factors(Q, R)
    k = position(k, len(basis))
    if len(basis) == 1:
        raise ValueError("the only row cannot be deleted")
    Qt, H = np.empty((len(basis), len(basis) - 1), basis.dtype), triangle.copy()
    Qt[:, :k], Qt[:, k:] = basis[:k].T, basis[k + 1 :].T
    chain = gather(np.conjugate(basis[k]))
    chain.turn_triangle(H)
    chain.turn_basis(Qt)
    return Qt[1:].T, H[1:]
