"""Between NumPy arrays, FLINT's ball matrices and mpmath numbers.

A ball is a midpoint with a rigorous error radius. FLINT multiplies ball matrices quickly;
entrywise work is done on NumPy object arrays of balls.
"""

import math
from typing import Any

import numpy as np
from flint import acb, acb_mat, arb, arb_mat
from mpmath import mp
from mpmath.libmp import MPZ, from_man_exp
from numpy.typing import NDArray

Array = NDArray[Any]
#: An `arb_mat` or an `acb_mat`.
Balls = Any

#: At this precision a product of three float64 matrices is exact. Short numbers stay cheap.
EXACT_BITS = 1 << 13


def bits_for(digits: int) -> int:
    """The precision that holds `digits` digits, with ten to spare."""
    return math.ceil((digits + 10) * math.log2(10))


def balls(array: Array) -> Balls:
    """A matrix, or a vector as one column, converted exactly."""
    matrix = array.reshape(len(array), -1)
    is_complex = array.dtype.kind == "c" or (
        array.dtype == object and acb in set(map(type, array.flat))
    )
    return (acb_mat if is_complex else arb_mat)(*matrix.shape, matrix.ravel().tolist())


def entries(M: Balls) -> Array:
    return np.fromiter(M.entries(), dtype=object).reshape(M.nrows(), M.ncols())


def adjoint(M: Balls) -> Balls:
    return M.transpose().conjugate() if isinstance(M, acb_mat) else M.transpose()


def identity(n: int) -> Balls:
    M = arb_mat(n, n)
    for k in range(n):
        M[k, k] = 1
    return M


def largest(M: Balls) -> Any:
    """An upper bound on the magnitude of every entry."""
    magnitude = (acb if isinstance(M, acb_mat) else arb).abs_upper
    return max(map(magnitude, M.entries()), default=arb(0))


def exponent(x: Any) -> int:
    """The least e for which |x| < 2^e; 0 for zero."""
    mantissa, power = x.mid().man_exp()
    return int(mantissa.bit_length() + power)


def power_of_two(e: int) -> Any:
    return arb((1, e))


def scaled_floats(M: Balls) -> tuple[Array, int]:
    """``F, e`` with M ≈ F·2^e and F of order 1, whatever the range of M."""
    e = exponent(largest(M))
    kind = complex if isinstance(M, acb_mat) else float
    return entries(M * power_of_two(-e)).astype(kind), e


def orthonormalized(Q: Balls, bits: int) -> Balls:
    """Columns orthonormal to float64 accuracy, made so to `bits` by Newton–Schulz steps."""
    three = identity(Q.ncols()) * 3
    for _ in range(max(1, math.ceil(math.log2(bits / 44)))):
        Q = (Q * (three - adjoint(Q) * Q).mid() / 2).mid()
    return Q


def to_mpmath(values: Array, digits: int) -> Array:
    """The midpoints of an object array of balls, as mpf or mpc."""
    bits = bits_for(digits)

    def raw(x: Any) -> Any:
        mantissa, power = x.mid().man_exp()
        return from_man_exp(MPZ(int(mantissa)), int(power), bits, "n")

    def number(x: Any) -> Any:
        if isinstance(x, acb):
            return mp.make_mpc((raw(x.real), raw(x.imag)))
        return mp.make_mpf(raw(x))

    return np.fromiter(map(number, values.flat), dtype=object).reshape(values.shape)


def from_mpmath(matrix: Any) -> Balls:
    def ball(x: Any) -> Any:
        return acb(arb(x.real), arb(x.imag)) if hasattr(x, "_mpc_") else arb(x)

    return balls(np.vectorize(ball, otypes=[object])(np.array(matrix.tolist(), dtype=object)))


def widened(array: Array) -> Array:
    """The same numbers in float64 or complex128."""
    return array.astype(np.result_type(array, float), copy=False)


def normalized(array: Array) -> Array:
    """A multiple of the array, with entries below 1, for float64 starting values."""
    array = widened(array)
    _, e = math.frexp(max(abs(array.real).max(), abs(array.imag).max()))
    return array * 2.0 ** (-e // 2) * 2.0 ** (-e - -e // 2)
