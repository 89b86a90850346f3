"""Rotations that chase a bulge down a tridiagonal or bidiagonal matrix."""

import math

import numpy as np

from .._common.arrays import Array
from .._common.kernel import kernel

EPS = float(np.finfo(float).eps)
#: For each value. One pass nearly always deflates it, but a tight cluster can take dozens.
MOST_PASSES = 300


@kernel
def givens(f: float, g: float) -> tuple[float, float, float]:
    """``c, s, r`` with c·f + s·g = r and c·g − s·f = 0."""
    r = math.hypot(f, g)
    return (f / r, g / r, r) if r > 0 else (1.0, 0.0, 0.0)


@kernel
def compromise(
    f: float, bulge: float, v: float, v_next: float, size: float, negligible: float
) -> tuple[float, float]:
    """``c, s`` that should zero both `bulge`, against `f`, and the component `v` of a unit vector.

    Wilkinson's rule takes them from the equation with the larger coefficients, in units of the
    matrix's `size`. The vector's is refused if it leaves more than `negligible` of the bulge.
    """
    if max(abs(v), abs(v_next)) * size > max(abs(f), abs(bulge)):
        c, s, _ = givens(v_next, -v)
        if abs(c * bulge - s * f) <= negligible:
            return c, s
    c, s, _ = givens(f, bulge)
    return c, s


@kernel
def block_start(e: Array, end: int, negligible: float) -> int:
    """The first row of the unreduced block that ends before row `end`."""
    first = end - 1
    while first > 0 and abs(e[first - 1]) > negligible:
        first -= 1
    return first


@kernel
def interleaved(d: Array, e: Array) -> Array:
    """d₁, e₁, d₂, ..., d_n in double precision: the off-diagonal of Golub and Kahan's (3.3)."""
    off = np.empty(2 * len(d) - 1)
    off[::2], off[1::2] = d, e
    return off
