import numpy as np
from numpy.linalg import LinAlgError
from numpy.typing import ArrayLike

from matassay import implementation

from .._common.arrays import Array, floats
from .._common.triangular import invert_lower
from ._frame import invert_scaled, require_lower


@implementation(
    "inverse", name="triangular-inverse", requires={"triangular"}, source="Schmid (1973), §2"
)
def triangular_inverse(A: ArrayLike) -> Array:
    """Invert a triangular matrix row by row, from X A = I (Schmid 1973, (6)).

    That makes X A − I small; A X − I may not be. γ₂₃ is taken as −γ₃₃C₂₃/C₂₂, which differs
    from our scan of the paper. Past order 96 the sums are taken by halves of the matrix, as
    products and substitutions. Raises `LinAlgError` at a zero on the diagonal.

    >>> triangular_inverse([[1, 0], [2, 4]])[1]
    array([-0.5 ,  0.25])
    """
    return invert_scaled(lambda T: _invert(T, by_columns=False), A)


@implementation(
    "inverse",
    name="triangular-inverse-columns",
    requires={"triangular"},
    source="Schmid (1973), §2, note d",
)
def triangular_inverse_by_columns(A: ArrayLike) -> Array:
    """Invert a triangular matrix column by column, from A X = I (Schmid 1973, §2, note d).

    That makes A X − I small; X A − I may not be.

    >>> triangular_inverse_by_columns([[1, 0], [2, 4]])[1]
    array([-0.5 ,  0.25])
    """
    return invert_scaled(lambda T: _invert(T, by_columns=True), A)


def append_inverse_row(X: ArrayLike, row: ArrayLike) -> Array:
    """From X = L⁻¹, the inverse of lower triangular L with `row` appended.

    The old part is kept as it is (Schmid 1973, §2, note c), and L itself is not needed. The last
    entry of `row` is the new diagonal one.

    >>> append_inverse_row([[1]], [2, 4])
    array([[ 1.  ,  0.  ],
           [-0.5 ,  0.25]])
    """
    X, row = floats(X, row)
    if row.ndim != 1 or X.shape != (len(row) - 1,) * 2:
        raise ValueError(f"a row of shape {row.shape} does not extend a matrix of {X.shape}")
    require_lower(X, X, "X")
    if row[-1] == 0:
        raise LinAlgError("the new diagonal entry is zero")
    extended = np.pad(X, (0, 1))
    extended[-1, :-1], extended[-1, -1] = -(row[:-1] @ X) / row[-1], 1 / row[-1]
    return extended


def _invert(T: Array, *, by_columns: bool) -> Array:
    if not np.triu(T, 1).any():
        return invert_lower(T, by_columns=by_columns)
    if np.tril(T, -1).any():
        raise ValueError("the matrix must be triangular")
    return invert_lower(T.T, by_columns=not by_columns).T
