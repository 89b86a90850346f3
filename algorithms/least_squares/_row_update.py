from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from matassay import implementation

from .._common.arrays import Array, floats, normalized, require_tall, solve_scaled
from .._common.arrays import times_power_of_two as scaled
from .._common.householder import HouseholderQR
from .._common.triangular import substitute
from .._common.vectors import norm


class Reduction(NamedTuple):
    """Rows reduced to a triangle: ‖b − A x‖² = ‖c − R x[order]‖² + residual_norm², for any x."""

    R: Array
    c: Array
    order: Array
    #: One for each right side, if b is a matrix.
    residual_norm: Array

    def solve(self) -> Array:
        """The least squares solution of all the rows so far."""
        require_tall(self.R)
        x = solve_scaled(lambda R, C: substitute(R, C, lower=False), self.R, self.c)
        return x[np.argsort(self.order)]


def reduce_rows(A: ArrayLike, b: ArrayLike, earlier: Reduction | None = None) -> Reduction:
    """Reduce the equations A x ≈ b, together with `earlier` ones that are already reduced.

    The new rows go under the old triangle, and pivoted Householder QR reduces the two (Golub
    1965, §6). The record has the fields ``R``, ``c``, ``order`` and ``residual_norm``, and its
    size does not grow with the rows, so data can be streamed through it.

    >>> first = reduce_rows([[1, 0], [1, 1]], [1, 3])
    >>> reduce_rows([[1, 2]], [8], first).solve()
    array([0.5, 3.5])
    """
    A, b = floats(A, b)
    if A.ndim != 2 or b.ndim not in (1, 2) or len(b) != len(A):
        raise ValueError(f"a matrix of shape {A.shape} and a right side of {b.shape} do not match")
    if earlier is not None:
        if (earlier.R.shape[1], earlier.c.shape[1:]) != (A.shape[1], b.shape[1:]):
            raise ValueError("the new rows do not match the earlier ones in length")
        A = np.vstack([earlier.R[:, np.argsort(earlier.order)], A])
        b = np.concatenate([earlier.c, b])
    (A, of_A), (B, of_b) = normalized(A), normalized(b.reshape(len(b), -1))
    qr, kept = HouseholderQR(A, pivoting=True), min(A.shape)
    C = qr.apply(B, adjoint=True)
    dropped = np.ldexp([norm(column[kept:]) for column in C.T], of_b).reshape(b.shape[1:])
    residual_norm = np.hypot(dropped, 0 if earlier is None else earlier.residual_norm)
    c = scaled(C[:kept], of_b).reshape(kept, *b.shape[1:])
    return Reduction(scaled(qr.R, of_A), c, qr.order, residual_norm)


@implementation(
    "lstsq", name="qr-row-update", requires={"tall", "full-rank"}, source="Golub (1965), §6"
)
def qr_row_update(A: ArrayLike, b: ArrayLike, *, block_rows: int | None = None) -> Array:
    """Minimize ‖b − A x‖ by passing blocks of rows through `reduce_rows` (Golub 1965, §6).

    By default there are four blocks. Raises `LinAlgError` if a column vanishes exactly.

    >>> qr_row_update([[1, 0], [1, 1], [1, 2]], [1, 3, 5], block_rows=1)
    array([1., 2.])
    """
    if block_rows is not None and block_rows < 1:
        raise ValueError(f"block_rows must be positive, not {block_rows}")

    def method(A: Array, B: Array) -> Array:
        step = block_rows or -(-len(A) // 4)
        reduced = reduce_rows(A[:step], B[:step])
        for start in range(step, len(A), step):
            reduced = reduce_rows(A[start : start + step], B[start : start + step], reduced)
        return reduced.solve()

    return solve_scaled(method, A, b)
