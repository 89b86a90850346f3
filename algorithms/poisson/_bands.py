"""Tridiagonal matrices, cyclic or not, and many definite systems with them at once."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.linalg import LinAlgError

from .._common.arrays import Array
from .._common.kernel import kernel


@dataclass(frozen=True)
class Bands:
    """Row j of the matrix holds ``rows[:, j]`` in columns j − 1, j and j + 1, modulo its order.

    Below order 3 nothing wraps around.
    """

    rows: Array

    @classmethod
    def of(cls, M: Array) -> Self:
        n = len(M)
        rows = np.zeros((3, n), M.dtype)
        rows[0, 1:], rows[1], rows[2, :-1] = M.diagonal(-1), M.diagonal(), M.diagonal(1)
        if n > 2:
            rows[0, 0], rows[2, -1] = M[0, -1], M[-1, 0]
        if np.count_nonzero(rows) != np.count_nonzero(M != 0):
            raise ValueError("the blocks must be tridiagonal, apart from their two corners")
        return cls(rows)

    @classmethod
    def neighbours(cls, n: int, boundary: str, dtype: np.dtype) -> Self:
        """The matrix that adds the two neighbours of each of n points on a line."""
        rows = np.zeros((3, n), dtype)
        rows[0, 1:] = rows[2, :-1] = 1
        if boundary == "dirichlet":
            return cls(rows)
        if n == 1:
            rows[1] = 2
        elif boundary == "neumann" or n == 2:
            rows[0, -1] = rows[2, 0] = 2
        else:
            rows[0, 0] = rows[2, -1] = 1
        return cls(rows)

    def times(self, X: Array) -> Array:
        """The product with each vector along the last axis of X."""
        lower, diagonal, upper = self.rows
        return lower * np.roll(X, 1, -1) + diagonal * X + upper * np.roll(X, -1, -1)

    def solve(self, lam: Array, omega: Array, Y: Array, null: Array | None = None) -> None:
        """Overwrite each column i of Y with the solution for the matrix λᵢ I + ωᵢ·self.

        `null` marks the columns whose matrix annihilates constants. Their last unknown is set
        to zero and their last equation, which the others imply, is dropped.
        """
        lower, diagonal, upper = self.rows
        if null is None and not (lower[0] or upper[-1]):
            _sweep(self.rows, lam, omega, Y)
            return
        # The leading block is tridiagonal and nonsingular; the last unknown borders it.
        pivot = lam + omega * diagonal[-1]
        Z, V = Y[:-1], np.zeros_like(Y[:-1])
        if len(Z):
            V[0] = omega * lower[0]
            V[-1] += omega * upper[-2]
            _sweep(self.rows, lam, omega, Z)
            _sweep(self.rows, lam, omega, V)
            pivot = pivot - omega * (upper[-1] * V[0] + lower[-1] * V[-1])
            Y[-1] -= omega * (upper[-1] * Z[0] + lower[-1] * Z[-1])
        if null is not None:
            pivot[null] = np.inf
        if not (pivot * np.sign(lam + omega * diagonal[0]) > 0)[np.isfinite(pivot)].all():
            raise LinAlgError(_INDEFINITE)
        Y[-1] /= pivot
        Z -= V * Y[-1]


_INDEFINITE = "the system is not definite, so elimination without pivoting is unsafe"


def _sweep(rows: Array, lam: Array, omega: Array, Y: Array) -> None:
    if not _eliminate(rows, lam, omega, Y, np.empty_like(Y)):
        raise LinAlgError(_INDEFINITE)


@kernel
def _eliminate(rows: Array, lam: Array, omega: Array, Y: Array, ratios: Array) -> bool:
    """Gaussian elimination down all columns together. Whether no pivot changed its sign."""
    n, count = Y.shape
    signs = np.sign(lam + omega * rows[1, 0])
    changes = 0
    for i in range(count):
        pivot = lam[i] + omega[i] * rows[1, 0]
        changes += pivot == 0
        ratios[0, i] = omega[i] * rows[2, 0] / pivot
        Y[0, i] /= pivot
    for j in range(1, n):
        lower, diagonal, upper = rows[0, j], rows[1, j], rows[2, j]
        y, y_above, ratio, ratio_above = Y[j], Y[j - 1], ratios[j], ratios[j - 1]
        for i in range(count):
            left = omega[i] * lower
            pivot = lam[i] + omega[i] * diagonal - left * ratio_above[i]
            changes += pivot * signs[i] <= 0
            ratio[i] = omega[i] * upper / pivot
            y[i] = (y[i] - left * y_above[i]) / pivot
    for j in range(n - 2, -1, -1):
        y, y_below, ratio = Y[j], Y[j + 1], ratios[j]
        for i in range(count):
            y[i] -= ratio[i] * y_below[i]
    return changes == 0
