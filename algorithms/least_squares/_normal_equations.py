from numpy.typing import ArrayLike

from matassay import implementation

from .._common.arrays import ALL_DTYPES, Array, require_tall, solve_scaled
from .._common.cholesky import solve_definite


@implementation(
    "lstsq",
    name="normal-equations",
    requires={"tall", "full-rank"},
    claim="squared",
    dtypes=ALL_DTYPES,
    source="Schmid (1973), §6A",
)
def normal_equations(A: ArrayLike, b: ArrayLike) -> Array:
    """Minimize ‖b − A x‖ by solving AᴴA x = Aᴴb with Cholesky's method (Schmid 1973, (21)).

    A control: forming AᴴA squares the condition number. Raises `LinAlgError` when that product
    rounds to a matrix that is not positive definite.

    >>> normal_equations([[1, 0], [1, 1], [1, 2]], [1, 3, 5])
    array([1., 2.])
    """

    def method(A: Array, B: Array) -> Array:
        require_tall(A)
        adjoint = A.conj().T
        return solve_definite(adjoint @ A, adjoint @ B)

    return solve_scaled(method, A, b)
