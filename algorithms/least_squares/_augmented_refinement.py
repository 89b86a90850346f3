import numpy as np
from numpy.typing import ArrayLike

from matassay import implementation

from .._common.arrays import Array, solve_scaled
from .._common.householder import HouseholderQR
from ._augmented import AugmentedResiduals, refine, solve_augmented


@implementation(
    "lstsq",
    name="lstsq-augmented-refinement",
    requires={"tall", "full-rank"},
    claim="refined",
    source="Björck (1967)",
)
def lstsq_augmented_refinement(A: ArrayLike, b: ArrayLike) -> Array:
    """Minimize ‖b − A x‖ to full accuracy, by refining x and the residual r together.

    They solve r + A x = b and Aᴴr = 0. What is left of these equations is formed in doubled
    precision, and one pivoted QR factorization gives every correction (Björck 1967). The error
    shrinks by about κu a step however large r is, with κ that of A after scaling its columns.

    >>> lstsq_augmented_refinement([[1, 0], [1, 1], [1, 2]], [1e15 + 1, 3 - 2e15, 1e15 + 5])
    array([1., 2.])
    """

    def method(A: Array, B: Array) -> Array:
        qr, residuals = HouseholderQR(A, pivoting=True), AugmentedResiduals(A)

        def solution(b: Array) -> Array:
            first = solve_augmented(qr, b, np.zeros((A.shape[1], 1), A.dtype))
            return refine(lambda x, r: solve_augmented(qr, *residuals(b, x, r)), first)

        return np.hstack([solution(b[:, None]) for b in B.T])

    return solve_scaled(method, A, b)
