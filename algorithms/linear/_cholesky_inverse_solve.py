from numpy.typing import ArrayLike

from matassay import implementation

from .._common.arrays import Array, solve_scaled
from ..inverses import cholesky_inverse


@implementation(
    "solve",
    name="cholesky-inverse-solve",
    requires={"spd"},
    claim="squared",
    source="Schmid (1973), §2",
)
def cholesky_inverse_solve(A: ArrayLike, b: ArrayLike) -> Array:
    """Solve a positive definite system by forming A⁻¹ and multiplying b by it.

    Schmid (1973), §§2 and 4, holds this to be as good as substitution. It is a control: the
    product errs by u‖A⁻¹‖‖b‖, which is a backward error of κu unless x is as large as it gets.

    >>> cholesky_inverse_solve([[4, 2], [2, 2]], [8, 6])
    array([1., 2.])
    """
    return solve_scaled(lambda A, B: cholesky_inverse(A) @ B, A, b)
