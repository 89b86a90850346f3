"""Householder reflectors, and the QR factorization made of them."""

import math
from typing import Any

import numpy as np
from numpy.linalg import LinAlgError

from .arrays import Array, require_tall, unit_roundoff
from .kernel import kernel, summing_kernel
from .triangular import substitute
from .vectors import norm, subtract_multiple, swap, vdot

#: Reflectors are applied this many at a time, by matrix products.
_BLOCK = 32
#: With fewer reflectors or vectors than this, one at a time is quicker.
_FEW = 96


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


def reflect_rows(stored: Array, taus: Array, Y: Array, *, backwards: bool) -> None:
    """`apply_reflectors`, by blocks if they are many."""
    if min(len(taus), len(Y)) < _FEW:
        apply_reflectors(stored, taus, Y, backwards)
        return
    for k in range(0, len(taus), _BLOCK)[:: -1 if backwards else 1]:
        _reflect_by_block(stored[k:, k:], taus[k : k + _BLOCK], Y[:, k:], backwards)


def accumulate(stored: Array, taus: Array, rows: Array) -> None:
    """Apply the reflectors, last first, to a diagonal matrix. Those past row i leave it alone."""
    if len(taus) < _FEW:
        _accumulate_singly(stored, taus, rows)
        return
    for k in reversed(range(0, len(taus), _BLOCK)):
        _reflect_by_block(stored[k:, k:], taus[k : k + _BLOCK], rows[k:, k:], True)


@kernel
def _accumulate_singly(stored: Array, taus: Array, rows: Array) -> None:
    for i in range(len(rows)):
        for k in range(min(i, len(taus) - 1), -1, -1):
            reflect(stored[k, k:], taus[k], rows[i, k:])


def _reflect_by_block(stored: Array, taus: Array, Y: Array, backwards: bool) -> None:
    """On rows, the product of the reflectors is I − Vᴴ T V, with T upper triangular."""
    V = stored[: len(taus)].copy()
    _unpack(V)
    adjoint = V.conj().T
    T = _coupling(V @ adjoint, taus)
    weights = Y @ adjoint @ (T.conj().T if backwards else T)
    _subtract_product(Y, weights, V)


def _subtract_product(Y: Array, left: Array, right: Array) -> None:
    """In strips, so that the product is still in the cache when it is subtracted."""
    height = max(2**16 // max(Y.shape[1], 1), 2 * _BLOCK)
    for i in range(0, len(Y), height):
        Y[i : i + height] -= left[i : i + height] @ right


@kernel
def _unpack(V: Array) -> None:
    for k in range(len(V)):
        V[k, :k], V[k, k] = 0, 1


@kernel
def _coupling(products: Array, taus: Array) -> Array:
    """T, from the inner products of the reflectors' vectors. Each adds a column."""
    T = np.zeros_like(products)
    for k in range(len(taus)):
        T[k, k] = taus[k]
        for i in range(k):
            for j in range(i, k):
                T[i, k] -= taus[k] * T[i, j] * products[j, k]
    return T


class HouseholderQR:
    """A[:, order] = Q R, where Q stays as reflectors and the row interchanges before them."""

    def __init__(self, A: Array, *, pivoting: bool = False, row_pivoting: bool = False) -> None:
        m, n = A.shape
        #: Row j holds column j: first its part of R, then the reflector.
        self.columns = np.array(A.T, order="C")
        self.taus, self.order, self.rows = np.zeros(min(m, n)), np.arange(n), np.arange(m)
        trust = math.sqrt(unit_roundoff(A))
        if row_pivoting or min(m, n) < _FEW:
            _factor(self.columns, self.taus, self.order, self.rows, pivoting, row_pivoting, trust)
        elif pivoting:
            _factor_pivoted_blocks(self.columns, self.taus, self.order, trust)
        else:
            _factor_blocks(self.columns, self.taus)

    @property
    def R(self) -> Array:
        return np.triu(self.columns[:, : len(self.taus)].T)

    @property
    def Q(self) -> Array:
        """The columns of Q that multiply R."""
        Y = np.eye(len(self.taus), len(self.rows), dtype=self.columns.dtype)
        accumulate(self.columns, self.taus, Y)
        return self._in_given_order(Y.T)

    def apply(self, B: Array, *, adjoint: bool = False) -> Array:
        """Q B, or Qᴴ B, with the square Q."""
        Y = np.array((B[self.rows] if adjoint else B).T, order="C")
        reflect_rows(self.columns, self.taus, Y, backwards=not adjoint)
        return Y.T if adjoint else self._in_given_order(Y.T)

    def _in_given_order(self, B: Array) -> Array:
        return B[np.argsort(self.rows)]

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
            if _downdate(lengths, measured, j, abs(columns[j, k]), trust):
                lengths[j] = measured[j] = norm(columns[j, k + 1 :])


@kernel
def _downdate(lengths: Array, measured: Array, j: int, lost: float, trust: float) -> bool:
    """True once half the digits have cancelled, so that the length must be measured again."""
    if not lengths[j] > 0:
        return False
    lengths[j] *= math.sqrt(max(0.0, 1 - (lost / lengths[j]) ** 2))
    return bool((lengths[j] / measured[j]) ** 2 <= trust)


def _factor_blocks(columns: Array, taus: Array) -> None:
    unused = np.arange(0)
    for k in range(0, len(taus), _BLOCK):
        own = taus[k : k + _BLOCK]
        stop = k + len(own)
        panel = columns[k:stop, k:].copy()
        _factor(panel, own, unused, unused, False, False, 0.0)
        columns[k:stop, k:] = panel
        _reflect_by_block(panel, own, columns[stop:, k:], False)


def _factor_pivoted_blocks(columns: Array, taus: Array, order: Array, trust: float) -> None:
    lengths = np.array([norm(column) for column in columns])
    measured = lengths.copy()
    for k in range(0, len(taus), _BLOCK):
        stop = min(k + _BLOCK, len(taus))
        owed = np.zeros((len(columns), stop - k), columns.dtype)
        _factor_deferring(columns, taus, order, lengths, measured, owed, k, trust)
        _subtract_product(columns[stop:, stop:], owed[stop:], columns[k:stop, stop:])


@kernel
def _factor_deferring(
    columns: Array,
    taus: Array,
    order: Array,
    lengths: Array,
    measured: Array,
    owed: Array,
    start: int,
    trust: float,
) -> None:
    """A block of steps, which finish only their own rows of R: the pivots need no more.

    Below those, column j has yet to lose owed[j, i] times the vector of reflector start + i.
    """
    overlaps, heads = np.zeros_like(owed[0]), np.zeros_like(owed[0])
    products = np.zeros(len(columns), columns.dtype)
    for step in range(owed.shape[1]):
        k = start + step
        longest = k + np.argmax(lengths[k:])
        swap(columns[k], columns[longest])
        swap(owed[k], owed[longest])
        order[k], order[longest] = order[longest], order[k]
        lengths[longest], measured[longest] = lengths[k], measured[k]
        _settle(columns, owed[k, :step], k, start, k)
        taus[k] = make_reflector(columns[k, k:])
        _tail_products(columns, k, start, products)
        for i in range(step):
            heads[i] = columns[start + i, k]
            overlaps[i] = heads[i] + products[start + i]
        for j in range(k + 1, len(columns)):
            projection, head = columns[j, k] + products[j], columns[j, k]
            for i in range(step):
                projection -= owed[j, i] * overlaps[i]
                head -= owed[j, i] * heads[i]
            owed[j, step] = taus[k] * projection
            columns[j, k] = head - owed[j, step]
            if _downdate(lengths, measured, j, abs(columns[j, k]), trust):
                _settle(columns, owed[j, : step + 1], j, start, k + 1)
                lengths[j] = measured[j] = norm(columns[j, k + 1 :])


@kernel
def _settle(columns: Array, owed: Array, j: int, start: int, top: int) -> None:
    """Bring column j up to date, from row `top` down."""
    for i in range(len(owed)):
        subtract_multiple(columns[j, top:], owed[i], columns[start + i, top:])
        owed[i] = 0


@summing_kernel
def _tail_products(columns: Array, k: int, start: int, products: Array) -> None:
    """Below row k, the inner products of column k with those from `start` on, four at a time."""
    v, last = columns[k, k + 1 :], len(columns) - 1
    for j in range(start, last + 1, 4):
        j1, j2, j3 = min(j + 1, last), min(j + 2, last), min(j + 3, last)
        a, b = columns[j, k + 1 :], columns[j1, k + 1 :]
        c, d = columns[j2, k + 1 :], columns[j3, k + 1 :]
        va = vb = vc = vd = columns.dtype.type(0)
        for i in range(len(v)):
            x = np.conj(v[i])
            va, vb, vc, vd = va + x * a[i], vb + x * b[i], vc + x * c[i], vd + x * d[i]
        products[j], products[j1], products[j2], products[j3] = va, vb, vc, vd
