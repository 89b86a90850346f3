"""A matrix product in extra precision, and the error that rounding allows in each entry."""

from collections.abc import Callable
from functools import cached_property
from typing import Any, NamedTuple

import ml_dtypes
import numpy as np

from ..kit.arithmetic import Array, Exact, residual, scaled, split_product

#: Up to this many multiplications, the product is worth all the bits of `residual`.
_CHEAP = 2e8
#: A few columns show that most operands have no exact sums.
_SAMPLE = 64
#: Hardware that aligns the terms of a sum before it adds them may keep fewer bits.
_SPARE_BITS = 2


class Format(NamedTuple):
    name: str
    #: Of the significand.
    bits: int
    #: The least normal number, and the largest.
    tiny: float
    huge: float

    @property
    def u(self) -> float:
        return 2.0**-self.bits


def format_of(dtype: Any) -> Format:
    """That of the parts, if it is complex."""
    info = ml_dtypes.finfo(dtype)
    return Format(info.dtype.name, info.nmant + 1, float(info.tiny), float(info.max))


class Arithmetic(NamedTuple):
    """What a kernel may do."""

    #: Of the operands and the answer.
    storage: Format
    sums: Format
    #: The operands may be cut to this many bits.
    operand_bits: int
    is_normwise: bool = False


def rounded(M: Array, bits: int, way: Callable[[Array], Array] = np.rint) -> Array:
    mantissas, exponents = np.frexp(M)
    return np.ldexp(way(mantissas * 2.0**bits), exponents - bits)


class Product:
    """A B as a real product `left` `right`, whose rows and columns are scaled to order 1.

    A complex one has its real part beside its imaginary part, so that each is judged by itself.
    """

    def __init__(self, A: Array, B: Array, reference: Any = None) -> None:
        self.is_complex, self._reference = A.dtype.kind == "c", reference
        self._is_double = A.real.dtype == float
        if self.is_complex:
            A, B = np.hstack([A.real, A.imag]), np.block([[B.real, B.imag], [-B.imag, B.real]])
        self._rows: Any = 0
        self._columns: Any = 0
        if self._is_double:
            self._rows = -np.frexp(abs(A).max(axis=1, keepdims=True))[1]
            self._columns = -np.frexp(abs(B).max(axis=0, keepdims=True))[1]
            A, B = np.ldexp(A, self._rows), np.ldexp(B, self._columns)
        self.left, self.right = A.astype(float, copy=False), B.astype(float, copy=False)
        self._allowed: dict[Arithmetic, Array] = {}

    def in_units(self, C: Array) -> Array:
        """An answer, in the form and the scale of ``left @ right``."""
        C = np.hstack([C.real, C.imag]) if self.is_complex else C
        return scaled(C, self._powers) if self._is_double else C

    def error(self, C: Array) -> Array:
        """In those units."""
        high, low = self._parts
        error = self.in_units(C) - high
        error -= low
        return error

    @cached_property
    def exact(self) -> Array:
        return self._parts[0] + self._parts[1] if self._is_double else self._parts[0]

    def unscaled(self, M: Array) -> Array:
        return scaled(M, -self._powers) if self._is_double else M

    @cached_property
    def magnitude(self) -> Array:
        """|A||B|."""
        return abs(self.left) @ abs(self.right)

    @cached_property
    def normwise_magnitude(self) -> Array:
        """The longest row of A times the longest column of B, in the units of each entry."""
        pairs = ((self.left, self._rows, 1), (self.right, self._columns, 0))
        logs = [np.log2(np.linalg.norm(M, axis=k, keepdims=True)) - e for M, e, k in pairs]
        return np.exp2(logs[0].max() + logs[1].max() + self._powers)

    def allowed(self, arithmetic: Arithmetic) -> Array:
        if arithmetic not in self._allowed:
            self._allowed = {arithmetic: self._bound(arithmetic)}
        return self._allowed[arithmetic]

    def _bound(self, arithmetic: Arithmetic) -> Array:
        storage, sums = arithmetic.storage, arithmetic.sums
        # A sum that is truncated errs by 2u.
        if arithmetic.is_normwise:
            terms = len(self.right)
            bound = 4 * (terms + 32) * sums.u * self.normwise_magnitude
            bound = np.broadcast_to(bound, self.exact.shape).copy()
        else:
            terms, spare = self._terms, _SPARE_BITS * (sums.bits > 11)
            bound = self.magnitude * ((terms + 2) * 2 * sums.u)
            bound[self._sums_exactly(sums.bits - spare)] = 0
        # Every product and partial sum may be flushed to zero, and so may ours.
        bound += 2 * terms * (self._in_units_of(sums.tiny) + 2.0**-1070)
        for M, powers, times in (
            (self.left, self._rows, lambda lost: lost @ abs(self.right)),
            (self.right, self._columns, lambda lost: abs(self.left) @ lost),
        ):
            if (lost := _lost_on_entry(M, powers, arithmetic)) is not None:
                bound += times(lost)
        size, tiny = abs(self.exact), self._in_units_of(storage.tiny)
        may_vanish = size < tiny + bound
        size *= storage.u
        np.maximum(size, tiny, out=size, where=may_vanish)
        bound += size
        return bound

    @cached_property
    def _powers(self) -> Any:
        return self._rows + self._columns

    def _in_units_of(self, number: float) -> Any:
        """Or a bound on it, where it is negligible: subnormal arithmetic is slow."""
        if np.max(self._rows) + np.max(self._columns) < 100 and self._is_double:
            return number * 2.0**100
        return np.ldexp(number, self._powers)

    @cached_property
    def _parts(self) -> tuple[Array, Any]:
        """Their sum is the product."""
        if self._reference is not None:
            powers = self._powers[:, : self._reference.shape[1]] if self._is_double else 0
            high, low = (
                np.hstack([part.real, part.imag]) if self.is_complex else part
                for part in Exact(self._reference).parts(powers)
            )
            return high, low
        if self._is_double and self.left.size * self.right.shape[1] > _CHEAP:
            return split_product(self.left, self.right)
        high = self.left @ self.right
        return high, -residual(high, self.left, self.right) if self._is_double else 0.0

    @cached_property
    def _terms(self) -> Any:
        """A bound on the number of nonzero terms in each sum."""
        in_rows, in_columns = np.count_nonzero(self.left, 1), np.count_nonzero(self.right, 0)
        if min(in_rows.min(), in_columns.min()) > 0.99 * len(self.right):
            return len(self.right)
        return np.minimum.outer(in_rows, in_columns)

    def _sums_exactly(self, bits: int) -> Array:
        """Where every partial sum, in any order, fits in that many bits."""
        for part in (slice(_SAMPLE), slice(None)):
            quanta = np.outer(_quanta(self.left[:, part]), _quanta(self.right[part].T) * 2.0**bits)
            if not (fits := self.magnitude <= quanta).any() or len(self.right) <= _SAMPLE:
                break
        return fits


def _quanta(M: Array) -> Array:
    """For each row, the largest power of two that divides all its entries."""
    mantissas, exponents = np.frexp(M)
    integers = (mantissas * 2.0**53).astype(np.int64)
    lowest = np.ldexp((integers & -integers).astype(float), exponents - 53)
    return lowest.min(axis=1, where=M != 0, initial=2.0**300)


def _lost_on_entry(M: Array, powers: Any, arithmetic: Arithmetic) -> Array | None:
    """Subnormal operands may be flushed, and others truncated as the claim allows."""
    size = abs(M)
    is_subnormal = (size < np.ldexp(arithmetic.storage.tiny, powers)) & (size > 0)
    if arithmetic.operand_bits >= arithmetic.storage.bits:
        return size * is_subnormal if is_subnormal.any() else None
    is_cut = rounded(M, arithmetic.operand_bits) != M
    return size * np.where(is_subnormal, 1, is_cut * 2.0 ** (1 - arithmetic.operand_bits))
