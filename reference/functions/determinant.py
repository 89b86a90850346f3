"""The determinant, and its sign and logarithm."""

from typing import Any

import numpy as np
from flint import arb, ctx
from mpmath import mp

from matassay._core.errors import Unconfirmed

from .._common.balls import Array, balls, bits_for, to_mpmath
from .._common.rank import exact_rank

_MOST_BITS = 1 << 15


def determinant(A: Array, digits: int) -> Any:
    """Zero if the exact rank says so; else by elimination in balls, until the ball is tight."""
    if exact_rank(A) < len(A):
        return mp.mpf(0)
    bits = bits_for(digits) + 64
    while bits <= _MOST_BITS:
        with ctx.workprec(bits):
            ball = balls(A).det()
            if ball.rad() < arb(10) ** -(digits + 2) * ball.abs_lower():
                return to_mpmath(np.array([ball], object), digits)[0]
        bits *= 2
    raise Unconfirmed(f"the determinant could not be enclosed with {_MOST_BITS} bits")


def log_determinant(A: Array, digits: int) -> tuple[Any, Any]:
    """The sign and the logarithm of the modulus, which is good to `digits` places."""
    value = determinant(A, digits)
    with mp.workdps(digits + 10):
        return mp.sign(value), mp.log(abs(value))
