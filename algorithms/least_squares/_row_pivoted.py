from numpy.typing import ArrayLike

from matassay import implementation

from .._common.arrays import Array, solve_scaled
from .._common.householder import HouseholderQR


@implementation(
    "lstsq",
    name="householder-row-pivoted",
    requires={"tall", "full-rank"},
    source="Powell and Reid (1969)",
)
def householder_row_pivoted(A: ArrayLike, b: ArrayLike) -> Array:
    """Minimize ‖b − A x‖ by Householder QR with column and row interchanges.

    The largest entry of each pivot column is brought to the diagonal (Powell and Reid 1969), so
    heavily weighted equations do not drown the others.

    >>> A = [[0, 2, 1], [1e17, 1e17, 0], [1e17, 0, 1e17], [0, 1, 1]]
    >>> householder_row_pivoted(A, [3, 2e17, 2e17, 2])
    array([1., 1., 1.])
    """

    def method(A: Array, B: Array) -> Array:
        return HouseholderQR(A, pivoting=True, row_pivoting=True).solve(B)

    return solve_scaled(method, A, b)
