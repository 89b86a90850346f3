from numpy.typing import ArrayLike

from matassay import implementation

from .._common.arrays import ALL_DTYPES, Array
from ._rotations import MOST_SWEEPS, diagonalize, sweep, typical_diagonal


@implementation(
    "eigh", name="jacobi-cyclic", dtypes=ALL_DTYPES, source="Jacobi (1845), cyclic form"
)
def jacobi_cyclic(A: ArrayLike) -> tuple[Array, Array]:
    """Eigenpairs of a Hermitian matrix by plane rotations, sweeping the rows in order.

    An entry is skipped when it is below u times the root mean square of the diagonal. That test
    is absolute, so tiny eigenvalues of a graded matrix are lost, although stably.

    >>> jacobi_cyclic([[2, 1], [1, 2]])[0]
    array([1., 3.])
    """

    def strategy(D: Array, Vh: Array, u: float) -> bool:
        return any(sweep(D, Vh, u * typical_diagonal(D)) == 0 for _ in range(MOST_SWEEPS))

    return diagonalize(A, strategy)
