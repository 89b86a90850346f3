import numpy as np
from numpy.typing import ArrayLike

from matassay import implementation

from .._common.arrays import Array, solve_scaled
from .._common.householder import HouseholderQR
from ._refinement import refined_solution


@implementation(
    "lstsq", name="qr-refinement", requires={"tall", "full-rank"}, source="Golub (1965), §3"
)
def qr_refinement(A: ArrayLike, b: ArrayLike) -> Array:
    """Minimize ‖b − A x‖ by Householder QR, then correct x from residuals in doubled precision.

    Each correction solves the same problem with the residual for b (Golub 1965, §3). That
    reaches full accuracy only when the least residual is small, so the claim is ``stable``;
    `lstsq_augmented_refinement` has no such limit. `businger_lstsq` adds column pivoting.

    >>> qr_refinement([[1, 0], [1, 1], [1, 2]], [1, 3, 5])
    array([1., 2.])
    """

    def method(A: Array, B: Array) -> Array:
        qr = HouseholderQR(A)
        return np.hstack([refined_solution(qr, A, b[:, None]) for b in B.T])

    return solve_scaled(method, A, b)
