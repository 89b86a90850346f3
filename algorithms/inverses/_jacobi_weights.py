from numpy.linalg import LinAlgError
from numpy.typing import ArrayLike

from matassay import implementation

from .._common.arrays import Array
from ..eigen._rotations import diagonalize, diagonalize_relatively, rotate_largest_first


@implementation("weights", name="jacobi-weights", source="Jacobi (1845)")
def jacobi_weights(A: ArrayLike, *, rotations: int | None = None) -> Array:
    """The weights 1/(A⁻¹)ᵢᵢ of the unknowns of normal equations, from plane rotations.

    Jacobi (1845) prints weights but no formula. This one reproduces them: 1/wᵢ = Σⱼ |Qᵢⱼ|²/dⱼ,
    where Q is the product of the rotations and d the diagonal that they leave. By default they
    go on until it is exact. Given a number of `rotations`, only so many of the largest entries
    are annihilated, which gives his approximation.

    Raises `LinAlgError` if d shows that A is not positive definite.

    >>> jacobi_weights([[4, 2], [2, 2]]).round(12)
    array([2., 1.])
    """
    if rotations is None:
        d, Q = diagonalize(A, diagonalize_relatively, graded=True)
    elif rotations < 0:
        raise ValueError(f"the number of rotations cannot be {rotations}")
    else:

        def stop_early(D: Array, Vh: Array, u: float) -> bool:
            rotate_largest_first(D, Vh, u, rotations)
            return True

        d, Q = diagonalize(A, stop_early)
    if not d[0] > 0:
        raise LinAlgError("the matrix is not positive definite to working precision")
    return 1 / (abs(Q) ** 2 / d).sum(axis=1)
