from numpy.typing import ArrayLike

from matassay import implementation

from .._common.arrays import Array
from ._cholesky_inverse import cholesky_inverse
from ._frame import invert_scaled


@implementation("inverse", name="symmetrized-inverse", claim="squared", source="Schmid (1973), §5")
def symmetrized_inverse(A: ArrayLike) -> Array:
    """Invert a square matrix as (AᴴA)⁻¹Aᴴ, by Cholesky's method (Schmid 1973, (19)).

    A control: forming AᴴA squares the condition number. Raises `LinAlgError` when that product
    rounds to a matrix that is not positive definite.

    >>> symmetrized_inverse([[2, 1], [0, 1]])[0]
    array([ 0.5, -0.5])
    """
    return invert_scaled(lambda M: cholesky_inverse(M.conj().T @ M) @ M.conj().T, A)
