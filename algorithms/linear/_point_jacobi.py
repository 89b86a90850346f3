from numpy.typing import ArrayLike

from matassay import implementation

from .._common.arrays import Array, require_square, solve_scaled
from ._corrections import iterate


@implementation(
    "solve", name="point-jacobi", requires={"jacobi-convergent"}, source="Jacobi (1845)"
)
def point_jacobi(A: ArrayLike, b: ArrayLike) -> Array:
    """Solve A x = b as a sum of corrections, each divided by the diagonal D of A.

    Jacobi (1845) gets each correction from the last, so their rounding errors stay in the sum.
    Here the sum is repeated on the true residual until that is small.

    It needs ρ(I − D⁻¹A) < 1, for which positive definiteness is not enough. Raises
    `LinAlgError` if the corrections grow, or are not negligible after 65536 of them.

    >>> point_jacobi([[4, 1], [1, 3]], [6, 7]).round(12)
    array([1., 2.])
    """

    def method(A: Array, B: Array) -> Array:
        require_square(A)
        return iterate(A, B)

    return solve_scaled(method, A, b)
