from numpy.typing import ArrayLike

from matassay import implementation

from .._common.arrays import Array
from ._modes import decompose, pencil_modes
from ._system import RECTANGLE, System, solve_blocks


@implementation(
    "poisson",
    name="matrix-decomposition-generalized",
    requires=RECTANGLE | {"definite-coupling"},
    source="Buzbee, Golub and Nielson (1970), §2",
)
def matrix_decomposition_generalized(
    A: ArrayLike, T: ArrayLike, y: ArrayLike, *, boundary: str = "dirichlet"
) -> Array:
    """Solve the block system in the eigenvectors of the pencil of A and a definite T.

    As in Buzbee, Golub and Nielson (1970), (2.9), the blocks need not commute. The eigenvectors
    are orthogonal only under T, so the backward error can grow with the condition number of T.

    >>> A, T = [[-5, 1], [1, -6]], [[1, 0], [0, 2]]
    >>> matrix_decomposition_generalized(A, T, [[0, -3], [-10, -17]])
    array([[1., 2.],
           [3., 4.]])
    """

    def method(system: System, y: Array) -> Array:
        return decompose(system, pencil_modes(system), y)

    return solve_blocks(method, A, T, y, boundary)
