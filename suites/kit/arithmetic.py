"""The arithmetic of checks: exact scaling, residuals in extra precision, errors and digits."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from mpmath import mp
from numpy.typing import NDArray

Array = NDArray[Any]

#: Inverse iteration and MRRR do nothing to orthogonalize vectors whose relative gap exceeds
#: 1e-3, so theory allows those sound methods a thousand times the rounding.
INVERSE_GAP = 1000.0
#: Past this order, norms are estimated and residuals are formed in tiles.
LARGE_ORDER = 600


def is_large(A: Array) -> bool:
    return min(A.shape) > LARGE_ORDER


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
    if is_large(A):
        return _by_tiles(_long_residual, C, A, B, cuts=4)
    return _by_parts(_long_residual, C, A, B)


def defect(C: Array, A: Array, B: Array) -> Array:
    """The `residual` of matrices, for a check against τ.

    At large orders, where τ is hundreds of times u, it has some 70 bits for half the work.
    """
    return _by_tiles(_short_residual, C, A, B, cuts=2) if is_large(A) else residual(C, A, B)


def gram_defect(C: Array, Q: Array) -> Array:
    """The `defect` C − QᴴQ, for half the work again."""
    if not is_large(Q):
        return residual(C, Q.conj().T, Q)
    m, is_complex = len(Q), Q.dtype.kind == "c"
    first = np.asarray(np.vstack([Q.real, Q.imag]) if is_complex else Q, float)
    first = _leading(first, (52 - len(first).bit_length()) // 2, axis=0)
    if is_complex:
        first = first[:m] + 1j * first[m:]
    result = C - first.conj().T @ first
    # The rest of QᴴQ is this product plus its adjoint.
    cross = (Q + first).conj().T @ np.subtract(Q, first, out=first)
    cross /= 2
    result -= cross
    result -= cross.conj().T
    return result


def _by_tiles(of_real: Callable[..., Array], C: Array, A: Array, B: Array, cuts: int) -> Array:
    """A part of each side at a time, so that the slices take little memory."""
    result = np.empty((len(A), B.shape[1]), np.result_type(C, A, B, float))
    C, step = np.broadcast_to(C, result.shape), math.ceil(max(result.shape) / cuts)
    for i in range(0, len(A), step):
        for j in range(0, B.shape[1], step):
            rows, columns = slice(i, i + step), slice(j, j + step)
            result[rows, columns] = _by_parts(of_real, C[rows, columns], A[rows], B[:, columns])
    return result


def _by_parts(of_real: Callable[..., Array], C: Array, A: Array, B: Array) -> Array:
    if all(M.dtype.kind != "c" for M in (A, B, C)):
        return of_real(C, A, B)
    left = np.hstack([A.real, A.imag])
    real = of_real(C.real, left, np.vstack([B.real, -B.imag]))
    return real + 1j * of_real(C.imag, left, np.vstack([B.imag, B.real]))


def _short_residual(C: Array, A: Array, B: Array) -> Array:
    # A tile of triangular factors takes only some of the terms.
    used = np.flatnonzero(A.any(axis=0) & B.any(axis=1))
    terms = slice(used[0], used[-1] + 1) if used.size else slice(1)
    leading, rest = split_product(np.asarray(A[:, terms], float), np.asarray(B[terms], float))
    return C - leading - rest


def _long_residual(C: Array, A: Array, B: Array) -> Array:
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


def overlaps(Q: Array) -> Array:
    """I − QᴴQ."""
    return gram_defect(np.eye(Q.shape[1], dtype=bool), Q)


def orthogonality_defect(Q: Array) -> float:
    """The largest column of QᴴQ − I."""
    return largest_column(overlaps(Q))


class Exact:
    """mpmath numbers, held as (high + low)·2^exponents for quick comparison."""

    def __init__(self, reference: Any) -> None:
        if isinstance(reference, np.ndarray) and reference.dtype.names:
            # The records of a short reference have that form already.
            high, low = reference["high"], reference["low"]
            e = np.frexp(np.maximum(abs(high.real), abs(high.imag)))[1]
            self._high, self._low = scaled(high, -e), scaled(low, -e)
            self._exponents = np.where(high != 0, e + reference["power"], 0)
            return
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
