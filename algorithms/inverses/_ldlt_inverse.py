from numpy.typing import ArrayLike

from matassay import implementation

from .._common.arrays import Array
from .._common.triangular import invert_lower
from ..factorizations import ldlt
from ._frame import invert_definite


@implementation("inverse", name="ldlt", requires={"spd"}, source="Schmid (1973), §7")
def ldlt_inverse(A: ArrayLike) -> Array:
    """Invert positive definite A = L D Lᴴ as L⁻ᴴ D⁻¹ L⁻¹, without roots (Schmid 1973, §7).

    >>> ldlt_inverse([[4, 2], [2, 2]])[0]
    array([ 0.5, -0.5])
    """

    def method(K: Array) -> Array:
        L, d = ldlt(K)
        X = invert_lower(L)
        return (X.conj().T / d) @ X

    return invert_definite(method, A)
