from numpy.typing import ArrayLike

from matassay import implementation

from .._common.arrays import ALL_DTYPES, Array
from ._rotations import MOST_SWEEPS, diagonalize, rotate_largest_first


@implementation("eigh", name="jacobi-classical", dtypes=ALL_DTYPES, source="Jacobi (1845)")
def jacobi_classical(A: ArrayLike) -> tuple[Array, Array]:
    """Eigenpairs of a Hermitian matrix by plane rotations, the largest off-diagonal entry first.

    Each row's largest entry is kept up to date, so the search costs about n a rotation and not
    n²; the pivots are the same. It stops when the largest is below u times the root mean square
    of the diagonal.

    >>> jacobi_classical([[2, 1], [1, 2]])[0]
    array([1., 3.])
    """

    def strategy(D: Array, Vh: Array, u: float) -> bool:
        most = MOST_SWEEPS * D.size // 2
        return rotate_largest_first(D, Vh, u, most) < most

    return diagonalize(A, strategy)
