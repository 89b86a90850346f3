from numpy.typing import ArrayLike

from matassay import implementation

from .._common.arrays import Array, matrix, normalized, times_power_of_two
from .._common.householder import HouseholderQR


@implementation("qr", name="householder-qr", source="Golub (1965), §2")
def householder_qr(A: ArrayLike) -> tuple[Array, Array]:
    """``Q, R``: the thin QR factorization, by Householder reflections (Golub 1965, §2).

    Each diagonal entry of R gets the sign opposite to the entry that it replaces. Unlike in the
    paper, A may have any shape and rank, and from 96 rows and columns on, the reflections
    are applied 32 at a time, as matrix products.

    >>> Q, R = householder_qr([[3, 1], [4, 3]])
    >>> R
    array([[-5., -3.],
           [ 0., -1.]])
    """
    A, e = normalized(matrix(A))
    qr = HouseholderQR(A)
    return qr.Q, times_power_of_two(qr.R, e)
