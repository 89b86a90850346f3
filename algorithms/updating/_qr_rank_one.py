from numpy.typing import ArrayLike

from matassay import implementation

from .._common.arrays import Array
from ._chains import coordinates, factors, gather, require_length, retriangularize


@implementation("qr-update", name="qr-update", source="Gill, Golub, Murray and Saunders (1974), §4")
def qr_update(Q: ArrayLike, R: ArrayLike, u: ArrayLike, v: ArrayLike) -> tuple[Array, Array]:
    """``Q̄, R̄``: the full QR factorization of Q R + u vᴴ.

    One sweep of rotations gathers Qᴴu into its first entry, so that the change falls on one row,
    and a second restores the triangle. This is §4 of Gill, Golub, Murray and Saunders (1974) with
    Z = I, whose Q is the adjoint of ours. Any shape and rank will do.

    >>> Q, R = qr_update([[1, 0], [0, 1]], [[3], [0]], [0, 4], [1])
    >>> abs(R).round(12)
    array([[5.],
           [0.]])
    """
    basis, triangle, left, right = factors(Q, R, u, v)
    require_length("u", left, len(triangle))
    require_length("v", right, triangle.shape[1])
    Qt, H, p = basis.T.copy(), triangle.copy(), coordinates(basis, left)
    first = gather(p)
    first.turn_triangle(H)
    first.turn_basis(Qt)
    H[0] += p[0] * right.conj()
    retriangularize(H).turn_basis(Qt)
    return Qt.T, H
