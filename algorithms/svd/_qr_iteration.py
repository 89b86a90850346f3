"""The implicit-shift QR iteration on a real bidiagonal matrix (Golub and Reinsch 1970, §1.3)."""

import math

import numpy as np
from numpy.linalg import LinAlgError

from .._common.arrays import Array
from .._common.kernel import kernel
from .._common.vectors import rotate
from ..tridiagonal._chasing import givens

#: For each singular value, as in §5(vii) of the paper, but pooled. Rounding loses a shift below
#: √u·σ₁, so the first of a geometric sequence of n values can take about n/2 steps.
_MOST_STEPS = 30


def diagonalize_bidiagonal(
    d: Array, e: Array, left: Array, right: Array, *, paired: bool = False
) -> tuple[Array, int]:
    """The unsorted singular values of the bidiagonal matrix `d`, `e`, and the QR steps taken.

    The rotations are applied, in place, to the rows of `left` and `right`, which may be of
    length zero. With `paired` the shift is the last diagonal entry, and not Wilkinson's.
    """
    d, e = d.copy(), np.append(e, e.dtype.type(0))
    negligible = float(np.finfo(d.dtype).eps / 2 * bidiagonal_size(d, e[:-1]))
    steps = _iterate(d, e, left, right, negligible, paired)
    if steps < 0:
        raise LinAlgError(f"the singular values did not converge in {_MOST_STEPS} QR steps each")
    right[d < 0] *= -1
    return abs(d), steps


def bidiagonal_size(d: Array, e: Array) -> float:
    """The largest column sum, which is within a factor √2 of σ₁ (§5(iii) of the paper)."""
    return float(max(abs(d[0]), (abs(d[1:]) + abs(e)).max(initial=0)))


@kernel
def _iterate(d: Array, e: Array, left: Array, right: Array, negligible: float, paired: bool) -> int:
    """Returns the number of steps, or −1 if they were too many."""
    steps = 0
    for last in range(len(d) - 1, 0, -1):
        # Given longer, rounding would end some stalls of the paired shifts, and not others.
        most = steps + _MOST_STEPS if paired else _MOST_STEPS * len(d)
        while True:
            first = last
            while first > 0 and abs(e[first - 1]) > negligible:
                if abs(d[first - 1]) <= negligible:
                    _cancel(d, e, left, first, last, negligible)
                    break
                first -= 1
            if first == last:
                break
            if steps == most:
                return -1
            _qr_step(d, e, left, right, first, last, paired)
            steps += 1
    return steps


@kernel
def _cancel(d: Array, e: Array, left: Array, first: int, last: int, negligible: float) -> None:
    """Split after a negligible d[first − 1], by chasing the rest of its row to the right."""
    stray, e[first - 1] = e[first - 1], 0
    for i in range(first, last + 1):
        if abs(stray) <= negligible:
            return
        c, s, d[i] = givens(d[i], stray)
        rotate(left[i], left[first - 1], c, s)
        if i < last:
            stray, e[i] = -s * e[i], c * e[i]


@kernel
def _wilkinson_start(d: Array, e: Array, first: int, last: int) -> float:
    """(d[first]² − shift)/d[first], for the nearer eigenvalue of the bottom 2 x 2 minor of JᵀJ."""
    x, y, z, h = d[first], d[last - 1], d[last], e[last - 1]
    g = e[last - 2] if last - 1 > first else 0.0
    f = ((y - z) * (y + z) + (g - h) * (g + h)) / (2 * h * y)
    return ((x - z) * (x + z) + h * (y / (f + math.copysign(math.hypot(f, 1.0), f)) - h)) / x


@kernel
def _qr_step(
    d: Array, e: Array, left: Array, right: Array, first: int, last: int, paired: bool
) -> None:
    if paired:
        f = (d[first] - d[last]) * (d[first] + d[last]) / d[first]
    else:
        f = _wilkinson_start(d, e, first, last)
    bulge = e[first]
    for i in range(first, last):
        c, s, r = givens(f, bulge)
        if i > first:
            e[i - 1] = r
        f, e[i] = c * d[i] + s * e[i], c * e[i] - s * d[i]
        bulge, d[i + 1] = s * d[i + 1], c * d[i + 1]
        rotate(right[i], right[i + 1], c, s)
        c, s, d[i] = givens(f, bulge)
        f, d[i + 1] = c * e[i] + s * d[i + 1], c * d[i + 1] - s * e[i]
        if i + 1 < last:
            bulge, e[i + 1] = s * e[i + 1], c * e[i + 1]
        rotate(left[i], left[i + 1], c, s)
    e[last - 1] = f
