"""The arithmetic of checks: exact scaling, residuals in extra precision, errors and digits."""

import math
from typing import Any

import numpy as np
from mpmath import mp
from numpy.typing import NDArray

Array = NDArray[Any]

#: Inverse iteration and MRRR do nothing to orthogonalize vectors whose relative gap exceeds
#: 1e-3, so theory allows those sound methods a thousand times the rounding.
INVERSE_GAP = 1000.0


def exponent(array: Array) -> int:
    """The least e for which every real and imaginary part is below 2^e; 0 for zeros."""
    largest = abs(array.real).max(initial=0)
    if array.dtype.kind == "c":
        largest = max(largest, abs(array.imag).max(initial=0))
    return math.frexp(largest)[1]


def scaled(array: Array, power: Any) -> Array:
    """``array · 2^power`` in double precision, exact unless it leaves the range."""
    if array.dtype.kind != "c":
        return np.ldexp(array.astype(float, copy=False), power)
    real = scaled(array.real, power)
    result = np.empty(real.shape, complex)
    result.real, result.imag = real, scaled(array.imag, power)
    return result


def norm(array: Array) -> float:
    """The Euclidean norm of all entries, free of overflow and underflow."""
    if array.dtype.char in "dD" and 1e-200 < (squares := np.vdot(array, array).real) < 1e200:
        return math.sqrt(squares)
    e = exponent(array)
    return float(np.ldexp(np.linalg.norm(scaled(array, -e).ravel()), e))


def largest_column(array: Array) -> float:
    """The largest Euclidean norm of a column."""
    e = exponent(array)
    return float(np.ldexp(np.linalg.norm(scaled(array, -e), axis=0).max(initial=0), e))


def residual(C: Array, A: Array, B: Array) -> Array:
    """C − A @ B with an error of about 2^-85 ‖A‖‖B‖, row by row and column by column.

    A and B are cut into slices so short that BLAS multiplies the leading ones exactly.
    """
    if B.ndim == 1:
        return residual(C[:, None], A, B[:, None])[:, 0]
    if any(M.dtype.kind == "c" for M in (A, B, C)):
        left = np.hstack([A.real, A.imag])
        real = residual(C.real, left, np.vstack([B.real, -B.imag]))
        return real + 1j * residual(C.imag, left, np.vstack([B.imag, B.real]))
    A, B = A.astype(float), B.astype(float)
    bits = (52 - A.shape[1].bit_length()) // 2
    A1, A2, A3 = _slices(A, bits, axis=1)
    B1, B2, B3 = _slices(B, bits, axis=0)
    total, lost = C.astype(float), 0.0
    for term in (A1 @ B1, A1 @ B2, A2 @ B1, A2 @ B2 + A3 @ (B1 + B2) + A @ B3):
        difference = total - term
        virtual = difference - total
        lost = lost + ((total - (difference - virtual)) - (term + virtual))
        total = difference
    return total + lost


def split_product(A: Array, B: Array) -> tuple[Array, Array]:
    """Two parts whose sum is real A @ B with about 20 extra bits, for three products."""
    bits = (52 - A.shape[1].bit_length()) // 2
    A1, B1 = _leading(A, bits, axis=1), _leading(B, bits, axis=0)
    rest = A1 @ (B - B1)
    rest += (A - A1) @ B
    return A1 @ B1, rest


def _leading(M: Array, bits: int, axis: int) -> Array:
    """The leading `bits` bits of each row or column."""
    _, top = np.frexp(np.maximum(M.max(axis, keepdims=True), -M.min(axis, keepdims=True)))
    part = np.ldexp(M, bits - top)
    return np.ldexp(np.rint(part, out=part), top - bits, out=part)


def _slices(M: Array, bits: int, axis: int) -> tuple[Array, Array, Array]:
    """The leading `bits` bits of each row or column, the next `bits`, and the rest."""
    _, top = np.frexp(abs(M).max(axis=axis, keepdims=True, initial=0))
    first = np.ldexp(np.rint(np.ldexp(M, bits - top)), top - bits)
    second = np.ldexp(np.rint(np.ldexp(M - first, 2 * bits - top)), top - 2 * bits)
    return first, second, M - first - second


def orthogonality_defect(Q: Array) -> float:
    """The largest column of QᴴQ − I."""
    return largest_column(residual(np.eye(Q.shape[1]), Q.conj().T, Q))


class Exact:
    """mpmath numbers, held as (high + low)·2^exponents for quick comparison."""

    def __init__(self, reference: Any) -> None:
        reference = np.array(
            reference.tolist() if hasattr(reference, "rows") else reference, object
        )
        high, low, exponents = zip(*map(_split, reference.flat), strict=True)
        self._high, self._low, self._exponents = (
            np.array(part).reshape(reference.shape) for part in (high, low, exponents)
        )

    def rounded(self, power: int = 0) -> Array:
        """``exact · 2^power`` in double precision."""
        return scaled(self._high, self._exponents + power)

    def parts(self, power: Any = 0) -> tuple[Array, Array]:
        """`rounded`, and what that leaves out."""
        return self.rounded(power), scaled(self._low, self._exponents + power)

    def error(self, computed: Array, power: int = 0) -> Array:
        """``(computed − exact) · 2^power``, free of the rounding of the exact value."""
        high, low = self.parts(power)
        return scaled(computed, power) - high - low

    def normwise_error(self, computed: Array, power_if_zero: int = 0) -> float:
        """‖computed − exact‖/‖exact‖, or ‖computed‖·2^power_if_zero if the exact answer is 0."""
        if not self._high.any():
            return norm(scaled(computed, power_if_zero))
        power = -self._exponents[self._high != 0].max()
        return norm(self.error(computed, power)) / norm(self.rounded(power))

    def relative_errors(self, computed: Array) -> Array:
        """Each entry's relative error. That of a zero is measured against the largest entry."""
        nonzero = self._high != 0
        top = self._exponents[nonzero].max() if nonzero.any() else 0
        difference = scaled(computed, -np.where(nonzero, self._exponents, top)) - self._high
        largest = abs(self.rounded(-top)).max() or 1.0
        return abs(difference - self._low) / np.where(nonzero, abs(self._high), largest)


def _split(x: Any) -> tuple[Any, Any, int]:
    """``high, low, e`` for one mpmath number, from its integer parts: mpmath itself is slow."""
    if not hasattr(x, "_mpf_") and not hasattr(x, "_mpc_"):
        x = mp.convert(x)
    parts = getattr(x, "_mpc_", None) or (x._mpf_,)
    e = max((power + bits for _, mantissa, power, bits in parts if mantissa), default=0)
    highs: list[float] = []
    lows: list[float] = []
    for sign, mantissa, power, bits in parts:
        excess = max(0, bits - 120)
        kept = int(mantissa) >> excess
        leading = float(kept)
        for halves, half in ((highs, leading), (lows, kept - int(leading))):
            halves.append(math.ldexp(-half if sign else half, power + excess - e))
    if len(parts) == 1:
        return highs[0], lows[0], int(e)
    return complex(*highs), complex(*lows), int(e)


def unit_roundoff(dtype: Any) -> float:
    return float(np.finfo(dtype).eps) / 2


def correct_digits(relative_error: float, dtype: Any) -> float:
    """−log₁₀ of the error, between 0 and what `dtype` can hold."""
    if not relative_error < 1:
        return 0.0
    return -math.log10(max(relative_error, unit_roundoff(dtype)))
