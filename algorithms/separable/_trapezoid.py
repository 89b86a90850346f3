"""The trapezoidal factorization of Golub and Pereyra (1973), (3.1), and what it gives."""

import numpy as np

from .._common.arrays import Array
from .._common.householder import apply_reflectors, make_reflector, reflect
from .._common.kernel import kernel
from .._common.vectors import dot, norm, subtract_multiple, swap

EPS = float(np.finfo(float).eps)


class Trapezoid:
    """Q A S = [T₁₁ T₁₂; 0 0], by Householder reflections with column pivoting.

    Unlike in `HouseholderQR`, a pivot is the column with the greatest fraction of its length left,
    so that the rank does not depend on units, and the reduction stops at that rank. Each method
    is one kernel: the matrices are small, and a fit factors dozens of them.
    """

    def __init__(self, A: Array) -> None:
        self._columns = np.array(A.T, order="C")
        #: `least_pivot` is the last diagonal entry of T₁₁, over the length of its column.
        self._taus, self._order, self.lengths, self.least_pivot = _reduce(self._columns)
        self.rank = len(self._taus)

    def rotate(self, vectors: Array, *, back: bool = False) -> Array:
        """Q, or Qᵀ, applied to a vector or to each row of a matrix."""
        rotated = np.array(vectors, order="C")
        apply_reflectors(self._columns, self._taus, rotated.reshape(-1, rotated.shape[-1]), back)
        return rotated

    def solve(self, b: Array) -> tuple[Array, Array, Array]:
        """``x, r, head``: Aᴮ b of (3.3), its residual by (3.4), and the leading entries of Q b."""
        return _solve(self._columns, self._taus, self._order, b)

    def damped_solution(self, head: Array, damping: Array) -> Array:
        """The least squares solution for A above diag(damping), given the `head` of Q b."""
        return _second_stage(self._columns, self._order, head, damping)

    def divide_transposed(self, U: Array) -> Array:
        """The leading entries of Q (Aᴮ)ᵀ u, for each row u of U. The others are zero."""
        return _divide_transposed(self._columns, self._order, self.rank, U)


@kernel
def _reduce(columns: Array) -> tuple[Array, Array, Array, float]:
    n, m = columns.shape
    taus, order, lengths, least = np.zeros(min(m, n)), np.arange(n), np.zeros(n), 0.0
    for j in range(n):
        lengths[j] = norm(columns[j])
    for k in range(len(taus)):
        best, greatest = -1, m * EPS
        for j in range(k, n):
            fraction = norm(columns[j, k:]) / lengths[order[j]]
            if fraction > greatest:
                best, greatest = j, fraction
        if best < 0:
            return taus[:k], order, lengths, least
        swap(columns[k], columns[best])
        order[k], order[best], least = order[best], order[k], greatest
        taus[k] = make_reflector(columns[k, k:])
        for j in range(k + 1, n):
            reflect(columns[k, k:], taus[k], columns[j, k:])
    return taus, order, lengths, least


@kernel
def _solve(columns: Array, taus: Array, order: Array, b: Array) -> tuple[Array, Array, Array]:
    rank, x, r = len(taus), np.zeros(len(order)), b.copy()
    for k in range(rank):
        reflect(columns[k, k:], taus[k], r[k:])
    head = r[:rank].copy()
    for k in range(rank - 1, -1, -1):
        x[order[k]], r[k] = r[k] / columns[k, k], 0.0
        subtract_multiple(r[:k], x[order[k]], columns[k, :k])
        reflect(columns[k, k:], taus[k], r[k:])
    return x, r, head


@kernel
def _second_stage(columns: Array, order: Array, head: Array, damping: Array) -> Array:
    n, rank = len(order), len(head)
    stacked, target = np.zeros((n, rank + n)), np.zeros(rank + n)
    for j in range(n):
        for i in range(min(j + 1, rank)):
            stacked[order[j], i], target[i] = columns[j, i], head[i]
        stacked[j, rank + j] = damping[j]
    taus, pivots, _, _ = _reduce(stacked)
    return _solve(stacked, taus, pivots, target)[0]


@kernel
def _divide_transposed(columns: Array, order: Array, rank: int, U: Array) -> Array:
    W = np.zeros((len(U), rank))
    for i in range(len(U)):
        for k in range(rank):
            W[i, k] = (U[i, order[k]] - dot(columns[k, :k], W[i, :k])) / columns[k, k]
    return W
