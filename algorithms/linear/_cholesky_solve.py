from numpy.typing import ArrayLike

from matassay import implementation

from .._common.arrays import ALL_DTYPES, Array, require_hermitian, solve_scaled
from .._common.cholesky import solve_definite


@implementation(
    "solve", name="cholesky-solve", requires={"spd"}, dtypes=ALL_DTYPES, source="Schmid (1973), §4"
)
def cholesky_solve(A: ArrayLike, b: ArrayLike) -> Array:
    """Solve a positive definite system by Cholesky's factorization and two substitutions.

    Schmid (1973), (13)–(15), reduces b as an extra column while he factors A = C Cᴴ. Here
    that same forward substitution follows the factorization.

    Raises `LinAlgError` at a pivot that is not positive.

    >>> cholesky_solve([[4, 2], [2, 2]], [8, 6])
    array([1., 2.])
    """

    def method(A: Array, B: Array) -> Array:
        require_hermitian(A)
        return solve_definite(A, B)

    return solve_scaled(method, A, b)
