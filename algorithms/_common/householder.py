"""Householder reflectors, and the QR factorization made of them."""

import math
from typing import Any

import numpy as np
from numpy.linalg import LinAlgError

from .arrays import Array, require_tall, unit_roundoff
from .kernel import kernel
from .triangular import substitute
from .vectors import norm, subtract_multiple, swap, vdot


@kernel
def make_reflector(x: Array) -> float:
    """Find P = I − τ v vᴴ with P x = α e₁ and v₁ = 1. Stores α, v₂, v₃, ... in x; returns τ.

    Golub (1965, §2) writes P = I − β u uᵀ; dividing u by its first entry avoids the square
    in β, which can underflow. The sign of α is opposite to x₁'s, so nothing cancels.
    """
    sigma = norm(x)
    if sigma == 0:
        return 0.0
    # A subnormal length or phase has too few bits to make P unitary. A short x is therefore
    # scaled up, exactly, and a first entry that is still negligible counts as zero.
    power = -math.frexp(sigma)[1] // 2 if sigma < 1e-6 else 0
    if power:
        half = 2.0**power
        for i in range(len(x)):
            x[i] = x[i] * half * half
        sigma = norm(x)
    size = abs(x[0]) if abs(x[0]) > 1e-30 * sigma else 0.0
    sign = x[0] / size if size > 0 else x.dtype.type(1)
    for i in range(1, len(x)):
        x[i] = x[i] * np.conj(sign) / (sigma + size)
    x[0] = -sign * math.ldexp(sigma, -2 * power)
    return 1 + size / sigma


@kernel
def reflect(stored: Array, tau: Any, y: Array) -> None:
    """y ← P y, for the reflector that `make_reflector` left in `stored`."""
    projection = y.dtype.type(tau * (y[0] + vdot(stored[1:], y[1:])))
    y[0] -= projection
    subtract_multiple(y[1:], projection, stored[1:])


@kernel
def apply_reflectors(stored: Array, taus: Array, Y: Array, backwards: bool) -> None:
    """Apply P₁, P₂, ..., or the reverse, to each row of Y. P_k is kept in stored[k, k:]."""
    for row in range(len(Y)):
        for step in range(len(taus)):
            k = len(taus) - 1 - step if backwards else step
            reflect(stored[k, k:], taus[k], Y[row, k:])


class HouseholderQR:
    """A[:, order] = Q R, where Q stays as reflectors and the row interchanges before them."""

    def __init__(self, A: Array, *, pivoting: bool = False, row_pivoting: bool = False) -> None:
        m, n = A.shape
        #: Row j holds column j: first its part of R, then the reflector.
        self.columns = np.array(A.T, order="C")
        self.taus, self.order, self.rows = np.zeros(min(m, n)), np.arange(n), np.arange(m)
        trust = math.sqrt(unit_roundoff(A))
        _factor(self.columns, self.taus, self.order, self.rows, pivoting, row_pivoting, trust)

    @property
    def R(self) -> Array:
        return np.triu(self.columns[:, : len(self.taus)].T)

    @property
    def Q(self) -> Array:
        """The columns of Q that multiply R."""
        return self.apply(np.eye(len(self.rows), len(self.taus), dtype=self.columns.dtype))

    def apply(self, B: Array, *, adjoint: bool = False) -> Array:
        """Q B, or Qᴴ B, with the square Q."""
        Y = np.array((B[self.rows] if adjoint else B).T, order="C")
        apply_reflectors(self.columns, self.taus, Y, not adjoint)
        return Y.T if adjoint else Y.T[np.argsort(self.rows)]

    def divide(self, C: Array, *, adjoint: bool = False) -> Array:
        """S⁻¹C, or S⁻ᴴC, where A = Q S: S is R with its columns back in the order of A's."""
        require_tall(self.columns.T)
        if not self.columns.diagonal().all():
            raise LinAlgError("the matrix is rank-deficient: a column vanished in the reduction")
        R = self.columns[:, : len(self.taus)].T
        if adjoint:
            return substitute(R, C[self.order], lower=False, adjoint=True)
        return substitute(R, C, lower=False)[np.argsort(self.order)]

    def solve(self, B: Array) -> Array:
        """The least squares solution for each column of B."""
        return self.divide(self.apply(B, adjoint=True)[: len(self.taus)])


@kernel
def _factor(
    columns: Array,
    taus: Array,
    order: Array,
    rows: Array,
    pivoting: bool,
    row_pivoting: bool,
    trust: float,
) -> None:
    n = len(columns)
    lengths = np.zeros(n)
    for j in range(n if pivoting else 0):
        lengths[j] = norm(columns[j])
    measured = lengths.copy()
    for k in range(len(taus)):
        if pivoting:
            longest = k + np.argmax(lengths[k:])
            swap(columns[k], columns[longest])
            order[k], order[longest] = order[longest], order[k]
            lengths[longest], measured[longest] = lengths[k], measured[k]
        if row_pivoting:
            # The stored reflectors are swapped too, which moves the interchange ahead of them.
            largest = k + np.argmax(np.abs(columns[k, k:]))
            swap(columns[:, k], columns[:, largest])
            rows[k], rows[largest] = rows[largest], rows[k]
        taus[k] = make_reflector(columns[k, k:])
        for j in range(k + 1, n):
            reflect(columns[k, k:], taus[k], columns[j, k:])
            if lengths[j] > 0:
                lengths[j] *= math.sqrt(max(0.0, 1 - (abs(columns[j, k]) / lengths[j]) ** 2))
                # Once downdating has cancelled half the digits, measure again.
                if (lengths[j] / measured[j]) ** 2 <= trust:
                    lengths[j] = measured[j] = norm(columns[j, k + 1 :])
