import numpy as np
from numpy.typing import ArrayLike

from matassay import implementation

from .._common.arrays import ALL_DTYPES, Array, require_square, solve_scaled
from .._common.triangular import invert_lower


@implementation(
    "triangular-solve",
    name="inverted-triangle",
    claim="inverted",
    dtypes=ALL_DTYPES,
    source="Schmid (1973), (6)",
)
def inverted_triangle_solve(T: ArrayLike, b: ArrayLike) -> Array:
    """Solve upper triangular T x = b by forming the inverse, as in Schmid (1973), (6).

    This is a control: its residual can be κ times that of substitution.

    Raises `LinAlgError` at a zero on the diagonal.

    >>> inverted_triangle_solve([[2, 1], [0, 4]], [4, 8])
    array([1., 2.])
    """

    def method(T: Array, B: Array) -> Array:
        require_square(T)
        if np.tril(T, -1).any():
            raise ValueError("the matrix must be upper triangular")
        return invert_lower(T.T).T @ B

    return solve_scaled(method, T, b)
