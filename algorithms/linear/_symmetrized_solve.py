from numpy.typing import ArrayLike

from matassay import implementation

from .._common.arrays import Array, matrix, require_square
from ..least_squares import normal_equations


@implementation("solve", name="symmetrized-inverse", claim="squared", source="Schmid (1973), §5")
def symmetrized_solve(A: ArrayLike, b: ArrayLike) -> Array:
    """Solve a square system through AᴴA x = Aᴴb (Schmid 1973, (17)–(18)).

    A control: forming AᴴA squares the condition number. Its inverse is applied by substitution;
    forming that too, as the paper does, would cost the residual another factor κ.

    >>> symmetrized_solve([[2, 1], [0, 1]], [4, 2])
    array([1., 2.])
    """
    require_square(matrix(A))
    return normal_equations(A, b)
