from numpy.typing import ArrayLike

from matassay import implementation

from .._common.arrays import Array, floats
from .._common.cholesky import cholesky_factor, equilibrated
from .._common.triangular import invert_lower
from ._frame import doubled_triple_product, invert_definite, require_lower


def improve_inverse_factor(A: ArrayLike, X: ArrayLike, *, doubled: bool = True) -> Array:
    """A better inverse of the Cholesky factor of A, from a rough lower triangular one.

    X A Xᴴ is nearly I, so its factor C* is easily found, and C*⁻¹X is returned (Schmid 1973,
    (8)–(10)). Then A⁻¹ is Xᴴ X, and the factor of A is `triangular_inverse` of X.

    The paper forms X A Xᴴ in more digits than X has. So does `doubled`; without it, the step
    mends blunders but cannot help an X that is already as good as the precision allows.

    >>> improve_inverse_factor([[4, 2], [2, 2]], [[0.5, 0], [-0.4, 1.1]]).round(12)
    array([[ 0.5,  0. ],
           [-0.5,  1. ]])
    """
    A, X = floats(A, X)
    K, s = equilibrated(A)
    require_lower(X, K, "X")
    X = X / s
    near_identity = doubled_triple_product(X, K, X.conj().T) if doubled else X @ K @ X.conj().T
    return invert_lower(cholesky_factor(near_identity)) @ X * s


@implementation(
    "inverse",
    name="inverse-improvement",
    requires={"spd"},
    claim="refined",
    source="Schmid (1973), §3",
)
def improved_inverse(A: ArrayLike) -> Array:
    """Invert positive definite A by Cholesky's method and one `improve_inverse_factor`.

    With that step in doubled precision, the error does not grow with κ while κu ≪ 1.

    >>> improved_inverse([[4, 2], [2, 2]])[0]
    array([ 0.5, -0.5])
    """

    def method(K: Array) -> Array:
        X = improve_inverse_factor(K, invert_lower(cholesky_factor(K)))
        return X.conj().T @ X

    return invert_definite(method, A)
