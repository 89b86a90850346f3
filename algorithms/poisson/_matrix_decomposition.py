from numpy.typing import ArrayLike

from matassay import implementation

from .._common.arrays import Array
from ._modes import commuting_modes, decompose
from ._system import RECTANGLE, System, solve_blocks


@implementation(
    "poisson",
    name="matrix-decomposition",
    requires=RECTANGLE | {"commuting"},
    source="Buzbee, Golub and Nielson (1970), §2",
)
def matrix_decomposition(
    A: ArrayLike, T: ArrayLike, y: ArrayLike, *, boundary: str = "dirichlet"
) -> Array:
    """Solve the block system in the common eigenvectors of commuting A and T.

    As in Buzbee, Golub and Nielson (1970), (2.3)–(2.8), it falls into one tridiagonal system for
    each eigenvector, for any number of blocks. The paper takes the eigenvectors of A, which need
    not suit T where A repeats an eigenvalue. Here they are those of a combination of the two,
    corrected by rotations.

    >>> matrix_decomposition([[-4, 1], [1, -4]], [[1, 0], [0, 1]], [[1, -3], [-7, -11]])
    array([[1., 2.],
           [3., 4.]])
    """

    def method(system: System, y: Array) -> Array:
        return decompose(system, commuting_modes(system), y)

    return solve_blocks(method, A, T, y, boundary)
