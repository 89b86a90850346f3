from numpy.typing import ArrayLike

from matassay import implementation

from .._common.arrays import Array, matrix, normalized, times_power_of_two
from .._common.householder import HouseholderQR


@implementation("qr", name="pivoted-qr", source="Golub (1965), §3")
def pivoted_qr(A: ArrayLike) -> tuple[Array, Array, Array]:
    """``Q, R, P`` with A[:, P] = Q R, reflecting the longest remaining column first.

    The lengths are downdated as in Golub (1965), §3. Unlike there, a length is measured again
    once cancellation has taken half its digits, and A may have any shape and rank. From 96
    rows and columns on, a step finishes only its own row of R, and the rest of 32 reflections is
    applied as one matrix product.

    >>> Q, R, P = pivoted_qr([[1, 3], [3, 4]])
    >>> P, R[0]
    (array([1, 0]), array([-5., -3.]))
    """
    A, e = normalized(matrix(A))
    qr = HouseholderQR(A, pivoting=True)
    return qr.Q, times_power_of_two(qr.R, e), qr.order
