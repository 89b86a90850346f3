from numpy.typing import ArrayLike

from matassay import implementation

from .._common.arrays import ALL_DTYPES, Array, solve_scaled
from .._common.householder import HouseholderQR


@implementation(
    "lstsq",
    name="householder-qr",
    requires={"tall", "full-rank"},
    dtypes=ALL_DTYPES,
    source="Golub (1965), §2",
)
def householder_qr(A: ArrayLike, b: ArrayLike) -> Array:
    """Minimize ‖b − A x‖ by Householder reflections.

    Reflectors reduce A to a triangle R and b to c; then R x = c[:n] (Golub 1965, §2). No rank
    is decided, so badly scaled columns cost nothing.

    Raises `LinAlgError` if a column vanishes exactly.

    >>> householder_qr([[1, 0], [1, 1], [1, 2]], [1, 3, 5])
    array([1., 2.])
    """
    return solve_scaled(lambda A, B: HouseholderQR(A).solve(B), A, b)
