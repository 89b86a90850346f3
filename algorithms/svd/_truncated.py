from numpy.typing import ArrayLike

from matassay import implementation

from .._common.arrays import Array, matrix, normalized, times_power_of_two
from ._golub_reinsch import golub_reinsch_svd


@implementation("low-rank", name="truncated-svd", source="Golub and Kahan (1965), §5")
def truncated_svd(A: ArrayLike, k: int) -> Array:
    """A nearest matrix of rank at most k: the SVD with all but k singular values set to zero.

    This is Theorem 2 of Golub and Kahan (1965), due to Eckart and Young.

    >>> truncated_svd([[2, 1], [1, 2]], 1)
    array([[1.5, 1.5],
           [1.5, 1.5]])
    """
    if k < 0:
        raise ValueError(f"the rank must not be negative, but is {k}")
    A, e = normalized(matrix(A))
    U, s, Vh = golub_reinsch_svd(A)
    return times_power_of_two(U[:, :k] * s[:k] @ Vh[:k], e)
