"""Changes to the square triangle R of A = Q R, where Q is not kept."""

import math

import numpy as np
from numpy.linalg import LinAlgError
from numpy.typing import ArrayLike

from matassay import implementation

from .._common.arrays import Array, floats, matrix, normalized, require_square, times_power_of_two
from .._common.triangular import substitute
from .._common.vectors import norm
from ._c3 import chol_downdate_c3
from ._chains import require_length, require_upper, retriangularize
from ._qr_columns import without_column


def r_add_row(R: ArrayLike, a: ArrayLike) -> Array:
    """R after the row a is added to A (Gill, Golub, Murray and Saunders 1974, §5.1).

    R may be singular, so a fit can start from zeros.

    >>> r_add_row([[3]], [4])
    array([[5.]])
    """
    triangle, row = _triangle_and_row(R, a)
    H = np.ascontiguousarray(np.vstack([row, triangle]))
    retriangularize(H)
    return H[:-1]


def r_delete_row(R: ArrayLike, a: ArrayLike) -> Array:
    """R after the row a is taken from A: (25) of Gill, Golub, Murray and Saunders (1974).

    That is `chol_downdate_c3` on Rᴴ, once its diagonal is made positive. Raises `LinAlgError` if
    the remaining rows lack full rank, or a was not among them and cannot be taken.

    >>> r_delete_row([[-5]], [4]).round(12)
    array([[3.]])
    """
    triangle, row = _triangle_and_row(R, a)
    if not triangle.diagonal().all():
        raise LinAlgError("R is singular")
    L = triangle.conj().T * np.sign(triangle.diagonal())
    np.fill_diagonal(L, abs(triangle.diagonal()))
    return chol_downdate_c3(L, row.conj(), overwrite=True).conj().T


def r_delete_column(R: ArrayLike, k: int) -> Array:
    """R after column k is taken from A (Gill, Golub, Murray and Saunders 1974, §5.2).

    >>> r_delete_column([[1, 3], [0, 4]], 0)
    array([[5.]])
    """
    return without_column(_triangle(R), k)[0][:-1]


@implementation(
    "r-append-column",
    name="r-add-column",
    claim="squared",
    source="Gill, Golub, Murray and Saunders (1974), §5.2",
)
def r_add_column(A: ArrayLike, R: ArrayLike, a: ArrayLike) -> Array:
    """R after the column a is appended to A, from Rᴴu = Aᴴa and γ² = ‖a‖² − ‖u‖².

    A control: as Gill, Golub, Murray and Saunders (1974, §5.2) warn, this is a step of Cholesky's
    method on AᴴA. Raises `LinAlgError` if γ² is not positive.

    >>> r_add_column([[1], [0]], [[1]], [3, 4])
    array([[1., 3.],
           [0., 4.]])
    """
    old, triangle, column = floats(matrix(A), _triangle(R), a)
    require_length("a", column, len(old))
    if old.shape[1] != len(triangle):
        raise ValueError(f"A has {old.shape[1]} columns, but R has {len(triangle)}")
    column, e = normalized(column)
    u = substitute(triangle, old.conj().T @ column, lower=False, adjoint=True)
    square = norm(column) ** 2 - norm(u) ** 2
    if not square > 0:
        raise LinAlgError("the new column is too nearly dependent for its pivot to be found")
    grown = np.pad(triangle, (0, 1))
    grown[:-1, -1], grown[-1, -1] = u, math.sqrt(square)
    grown[:, -1] = times_power_of_two(grown[:, -1], e)
    return grown


def _triangle(R: ArrayLike) -> Array:
    triangle = matrix(R)
    require_square(triangle)
    require_upper(triangle)
    return triangle


def _triangle_and_row(R: ArrayLike, a: ArrayLike) -> tuple[Array, Array]:
    triangle, row = floats(_triangle(R), a)
    require_length("a", row, len(triangle))
    return triangle, row
