from numpy.typing import ArrayLike

from matassay import implementation

from .._common.arrays import Array, floats
from ._bands import Bands
from ._modes import decompose, pencil_modes
from ._system import System, real, solve_blocks


@implementation(
    "poisson",
    name="matrix-decomposition-separable",
    requires={"two-dimensional", "whole-grid", "dirichlet", "definite-coupling"},
    source="Buzbee, Golub and Nielson (1970), §8",
)
def matrix_decomposition_separable(
    A: ArrayLike, T: ArrayLike, y: ArrayLike, *, B: ArrayLike | None = None
) -> Array:
    """Solve A xⱼ + T Σₖ Bⱼₖ xₖ = yⱼ for tridiagonal B: an equation with separable coefficients.

    In Buzbee, Golub and Nielson (1970), (8.2), T = I, A holds the differences of (α(x)uₓ)ₓ and B
    those of (β(y)u_y)_y. The last steps are rebuilt on the pattern of §2: diagonalize A, then
    solve one system λᵢ I + B for each eigenvalue. Any definite T will do, by (2.9).

    >>> A, B = [[3, -1], [-1, 2]], [[2, -1], [-1, 4]]
    >>> matrix_decomposition_separable(A, [[1, 0], [0, 1]], [[0, 3], [16, 19]], B=B)
    array([[1., 2.],
           [3., 4.]])
    """

    def method(system: System, y: Array) -> Array:
        across = None
        if B is not None:
            matrix = real(floats(B)[0]).astype(y.dtype)
            if matrix.shape != (len(y), len(y)):
                raise ValueError(f"B has shape {matrix.shape}, but y has {len(y)} blocks")
            across = Bands.of(matrix)
        return decompose(system, pencil_modes(system), y, across)

    return solve_blocks(method, A, T, y)
