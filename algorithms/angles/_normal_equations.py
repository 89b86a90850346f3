from numpy.typing import ArrayLike

from matassay import implementation

from .._common.arrays import Array
from .._common.cholesky import cholesky_factor
from .._common.triangular import substitute
from ._bases import balanced, pair
from ._cosine import LOSES_SMALL, from_cosines


@implementation(
    "subspace-angles",
    name="angles-normal-equations",
    requires={"full-rank"},
    claim="squared",
    known=LOSES_SMALL,
    source="Björck and Golub (1973), §2",
)
def angles_normal_equations(A: ArrayLike, B: ArrayLike) -> Array:
    """The ascending angles from AᴴA, AᴴB and BᴴB: the classical canonical correlations.

    Cholesky's factors reduce (5) of Björck and Golub (1973) to M = R_A⁻ᴴ(AᴴB)R_B⁻¹. The cosines
    are taken as its singular values, not from MᴴM. A control: it squares the condition.

    >>> (angles_normal_equations([[1], [0]], [[1], [1]]) * 4).round(5)
    array([3.14159])
    """
    X, Y = map(balanced, pair(A, B))
    of_X, of_Y = (cholesky_factor(M.conj().T @ M) for M in (X, Y))
    half = substitute(of_X, X.conj().T @ Y, lower=True)
    return from_cosines(substitute(of_Y, half.conj().T, lower=True))
