"""Householder reduction to bidiagonal form (Golub and Kahan 1965, §2)."""

import numpy as np

from .._common.arrays import Array
from .._common.householder import accumulate, make_reflector, reflect, reflect_rows
from .._common.kernel import kernel
from .._common.vectors import norm, subtract_multiple


class Bidiagonalization:
    """A = P J Qᴴ for m ≥ n, with J real and upper bidiagonal.

    Reflectors leave complex entries in J; their phases are moved into P and Q.
    """

    def __init__(self, A: Array) -> None:
        n = A.shape[1]
        self._left, self._left_taus = np.array(A.T, order="C"), np.zeros(n)
        self._right, self._right_taus = np.zeros((n - 1, n - 1), A.dtype), np.zeros(n - 1)
        floor = float(np.finfo(A.dtype).tiny / np.finfo(A.dtype).eps)
        _reduce(self._left, self._left_taus, self._right, self._right_taus, floor)
        above, on = self._right.diagonal().conj(), self._left.diagonal()
        self.diagonal, self.superdiagonal = abs(on), abs(above)
        self._left_phases, self._right_phases = np.ones(n, A.dtype), np.ones(n, A.dtype)
        _find_phases(on.copy(), above.copy(), self._left_phases, self._right_phases)

    def left_vectors(self, *, full: bool = False) -> Array:
        """The first n columns of P, or all m, as rows."""
        n, m = self._left.shape
        rows = np.eye(m if full else n, m, dtype=self._left.dtype)
        np.fill_diagonal(rows[:n], self._left_phases)
        accumulate(self._left, self._left_taus, rows)
        return rows

    def project(self, B: Array) -> Array:
        """The first n rows of PᴴB, without forming P."""
        rows = np.array(B.T, order="C")
        reflect_rows(self._left, self._left_taus, rows, backwards=False)
        return np.array((rows[:, : len(self.diagonal)] * self._left_phases.conj()).T, order="C")

    def right_vectors(self) -> Array:
        """The columns of Q, as rows."""
        rows = np.diag(self._right_phases)
        trailing = rows[1:, 1:].copy()
        accumulate(self._right, self._right_taus, trailing)
        rows[1:, 1:] = trailing
        return rows


@kernel
def _reflector(x: Array, floor: float) -> float:
    """The noise left by a low rank can decay to subnormal numbers, whose phases are too coarse."""
    if norm(x) < floor:
        x[:] = 0
    return make_reflector(x)


@kernel
def _reduce(
    columns: Array, left_taus: Array, right: Array, right_taus: Array, floor: float
) -> None:
    n = len(columns)
    for k in range(n):
        left_taus[k] = _reflector(columns[k, k:], floor)
        if k == n - 1:
            break
        for j in range(k + 1, n):
            reflect(columns[k, k:], left_taus[k], columns[j, k:])
            # A reflector from the right acts on the conjugate of the row.
            right[k, j - 1] = np.conj(columns[j, k])
        right_taus[k] = _reflector(right[k, k:], floor)
        image = columns[k + 1, k + 1 :].copy()
        for j in range(k + 2, n):
            subtract_multiple(image, -right[k, j - 1], columns[j, k + 1 :])
        for j in range(k + 1, n):
            factor = right_taus[k] * (np.conj(right[k, j - 1]) if j > k + 1 else 1)
            subtract_multiple(columns[j, k + 1 :], columns.dtype.type(factor), image)


@kernel
def _find_phases(on: Array, above: Array, left: Array, right: Array) -> None:
    """Unit numbers that make conj(left[k])·J[k, j]·right[j] real and nonnegative."""
    for k in range(len(on)):
        if on[k] != 0:
            left[k] = on[k] * right[k] / abs(on[k] * right[k])
        if k < len(above) and above[k] != 0:
            right[k + 1] = left[k] * np.conj(above[k]) / abs(left[k] * above[k])
