import numpy as np
from numpy.typing import ArrayLike

from matassay import implementation

from .._common.arrays import Array, solve_scaled
from .._common.householder import HouseholderQR


@implementation(
    "lstsq",
    name="householder-row-sorted",
    requires={"tall", "full-rank"},
    source="Cox and Higham (1998)",
)
def householder_row_sorted(A: ArrayLike, b: ArrayLike) -> Array:
    """Minimize ‖b − A x‖ by pivoted Householder QR, with the heaviest rows first.

    Sorting by the largest entry keeps each row's backward error small beside that row (Cox and
    Higham 1998), so heavily weighted equations do not drown the others.

    >>> A = [[0, 2, 1], [1e17, 1e17, 0], [1e17, 0, 1e17], [0, 1, 1]]
    >>> householder_row_sorted(A, [3, 2e17, 2e17, 2])
    array([1., 1., 1.])
    """

    def method(A: Array, B: Array) -> Array:
        rows = np.argsort(-abs(A).max(axis=1), kind="stable")
        return HouseholderQR(A[rows], pivoting=True).solve(B[rows])

    return solve_scaled(method, A, b)
