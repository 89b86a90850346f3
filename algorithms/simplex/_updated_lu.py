"""LU factors that follow the exchange of a column."""

import numpy as np
from numpy.linalg import LinAlgError
from numpy.typing import ArrayLike
from scipy.linalg import get_blas_funcs, get_lapack_funcs

from .._common.arrays import Array, matrix, require_square
from .._common.kernel import kernel
from .._common.vectors import subtract_multiple, swap

_FEWEST_UPDATES = 16


class UpdatedLU:
    """The LU factors of a square matrix P whose columns are replaced one at a time.

    An exchange drops the old column from U and appends L⁻¹ times the new one. Eliminations
    between adjacent rows clear the subdiagonal that this leaves, and are kept as factors of L⁻¹.
    With `pivoting` the larger entry of each pair is the pivot (Bartels and Golub); without, it
    is always the old diagonal entry (Forrest and Tomlin).

    P is factored afresh after max(m, 16) exchanges. That bounds the length of the product, so an
    exchange or a solve costs O(m²) on average. P may be singular between solves. Nothing is
    scaled, so keep its entries well inside the floating-point range.

    >>> basis = UpdatedLU([[2, 0], [0, 1]])
    >>> basis.replace(0, [1, 1])
    >>> basis.solve([1, 3]), basis.solve_transposed([1, 3])
    (array([1., 2.]), array([-2.,  3.]))
    """

    def __init__(self, P: ArrayLike, *, pivoting: bool = True) -> None:
        self._P = np.array(matrix(P), order="F")
        require_square(self._P)
        self._pivoting = pivoting
        self._trsv = get_blas_funcs("trsv", (self._P,))
        # Row k records exchange k, from the place of the column that left.
        shape = max(len(self._P), _FEWEST_UPDATES), len(self._P)
        self._multipliers, self._swaps = np.empty(shape, self._P.dtype), np.empty(shape, bool)
        self._starts = np.empty(shape[0], np.intp)
        self._factor()

    def _factor(self) -> None:
        self._L, pivots, _ = get_lapack_funcs("getrf", (self._P,))(self._P)
        self._U = np.ascontiguousarray(np.triu(self._L))
        self._rows, self._columns = np.arange(len(pivots)), np.arange(len(pivots))
        for i, other in enumerate(pivots.tolist()):
            self._rows[i], self._rows[other] = self._rows[other], self._rows[i]
        self._count = 0

    @property
    def growth(self) -> float:
        """max|U|/max|P|. The backward error of a solve is about u times this, at least."""
        return float(abs(self._U).max() / (abs(self._P).max() or 1))

    def replace(self, position: int, column: ArrayLike) -> None:
        """Put `column` in place of P[:, position]."""
        if not (isinstance(position, int | np.integer) and 0 <= position < len(self._P)):
            raise ValueError(f"the position must be an integer from 0 to {len(self._P) - 1}")
        self._P[:, position] = column = self._vector(column)
        if (k := self._count) == len(self._starts):
            self._factor()
            return
        spike = self._forward(column)
        start = self._starts[k] = (self._columns == position).argmax()
        self._columns[start:] = np.append(self._columns[start + 1 :], position)
        _retriangulate(self._U, start, spike, self._multipliers[k], self._swaps[k], self._pivoting)
        self._count += 1

    def solve(self, b: ArrayLike) -> Array:
        """P⁻¹b."""
        x = self._forward(self._vector(b))
        x[self._columns] = self._trsv(self._nonsingular().T, x, lower=1, trans=1)
        return x

    def solve_transposed(self, b: ArrayLike) -> Array:
        """P⁻ᵀb, with no conjugate."""
        y = self._trsv(self._nonsingular().T, self._vector(b)[self._columns], lower=1)
        _eliminate_transposed(y, self._starts[: self._count], self._multipliers, self._swaps)
        y[self._rows] = self._trsv(self._L, y, lower=1, trans=1, diag=1)
        return y

    def _forward(self, b: Array) -> Array:
        z = self._trsv(self._L, b[self._rows], lower=1, diag=1)
        _eliminate(z, self._starts[: self._count], self._multipliers, self._swaps)
        return z

    def _nonsingular(self) -> Array:
        if not self._U.diagonal().all():
            raise LinAlgError("the basis is singular")
        return self._U

    def _vector(self, given: ArrayLike) -> Array:
        vector = np.asarray(given)
        fits = np.can_cast(vector.dtype, self._P.dtype, "same_kind")
        if not (fits and vector.shape == self._P.shape[:1] and np.isfinite(vector).all()):
            raise ValueError(f"expected a vector of {len(self._P)} finite {self._P.dtype} numbers")
        return vector.astype(self._P.dtype, copy=False)


@kernel
def _retriangulate(
    U: Array, start: int, spike: Array, multipliers: Array, swaps: Array, pivoting: bool
) -> None:
    m = len(U)
    for i in range(m):
        row = U[i, max(start, i - 1) :]
        for j in range(len(row) - 1):
            row[j] = row[j + 1]
        row[-1] = spike[i]
        if i <= start:
            continue
        above = U[i - 1, i - 1 :]
        swaps[i] = abs(row[0]) > (abs(above[0]) if pivoting else 0)
        if swaps[i]:
            swap(above, row)
        multipliers[i] = row[0] / above[0] if row[0] != 0 else 0
        subtract_multiple(row, multipliers[i], above)
        row[0] = 0


@kernel
def _eliminate(z: Array, starts: Array, multipliers: Array, swaps: Array) -> None:
    for k, start in enumerate(starts):
        carried = z[start]
        for i in range(start + 1, len(z)):
            pivot, other = (z[i], carried) if swaps[k, i] else (carried, z[i])
            z[i - 1], carried = pivot, other - multipliers[k, i] * pivot
        z[-1] = carried


@kernel
def _eliminate_transposed(z: Array, starts: Array, multipliers: Array, swaps: Array) -> None:
    for k in range(len(starts) - 1, -1, -1):
        carried = z[-1]
        for i in range(len(z) - 1, starts[k], -1):
            reduced = z[i - 1] - multipliers[k, i] * carried
            carried, z[i] = (carried, reduced) if swaps[k, i] else (reduced, carried)
        z[starts[k]] = carried
