from numpy.typing import ArrayLike

from matassay import implementation

from .._common.arrays import Array
from .._common.cholesky import cholesky_factor, equilibrated
from .._common.triangular import invert_lower
from ._frame import invert_definite


@implementation("inverse", name="cholesky-inverse", requires={"spd"}, source="Schmid (1973), §2")
def cholesky_inverse(A: ArrayLike) -> Array:
    """Invert positive definite A = C Cᴴ as Xᴴ X, with X = C⁻¹ (Schmid 1973, (4)).

    Raises `LinAlgError` at a pivot that is not positive.

    >>> cholesky_inverse([[4, 2], [2, 2]])
    array([[ 0.5, -0.5],
           [-0.5,  1. ]])
    """

    def method(K: Array) -> Array:
        X = invert_lower(cholesky_factor(K))
        return X.conj().T @ X

    return invert_definite(method, A)


@implementation("weights", name="cholesky-inverse", claim="relative", source="Schmid (1973), §2")
def cholesky_weights(A: ArrayLike) -> Array:
    """The weights 1/(A⁻¹)ᵢᵢ, from the diagonal alone of Schmid's (1973) product (4).

    >>> cholesky_weights([[4, 2], [2, 2]])
    array([2., 1.])
    """
    K, s = equilibrated(A)
    return 1 / (abs(invert_lower(cholesky_factor(K))) ** 2).sum(axis=0) / s / s
