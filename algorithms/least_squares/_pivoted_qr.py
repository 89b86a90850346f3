from numpy.typing import ArrayLike

from matassay import implementation

from .._common.arrays import ALL_DTYPES, Array, solve_scaled
from .._common.householder import HouseholderQR


@implementation(
    "lstsq",
    name="pivoted-qr",
    requires={"tall", "full-rank"},
    dtypes=ALL_DTYPES,
    source="Golub (1965), §3",
)
def pivoted_qr(A: ArrayLike, b: ArrayLike) -> Array:
    """Minimize ‖b − A x‖ by Householder reflections, taking the longest remaining column first.

    The lengths are downdated as in Golub (1965), §3. Unlike there, a length is measured again
    once cancellation has taken half its digits; otherwise the wrong column can be chosen.

    >>> pivoted_qr([[1, 0], [1, 1], [1, 2]], [1, 3, 5])
    array([1., 2.])
    """
    return solve_scaled(lambda A, B: HouseholderQR(A, pivoting=True).solve(B), A, b)
