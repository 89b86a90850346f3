"""The exponential of a square matrix."""

from flint import arb, ctx

from matassay._core.errors import Unconfirmed

from .._common.balls import Array, balls, bits_for, entries, exponent, largest, to_mpmath

_MOST_BITS = 1 << 13
#: Past entries of 2 to this power, the exponents of the answer outgrow a machine integer.
_MOST_EXPONENT = 52


def expm(A: Array, digits: int) -> Array:
    """e^A, enclosed in ball arithmetic to `digits` digits of its largest entry."""
    M = balls(A)
    if exponent(largest(M)) > _MOST_EXPONENT:
        raise Unconfirmed("the exponential may lie beyond any range")
    bits = bits_for(digits) + 48
    while bits <= _MOST_BITS:
        with ctx.workprec(bits):
            X = entries(M.exp())
            allowed = max(x.abs_lower() for x in X.flat) * arb(10) ** -(digits + 2)
            if all(x.rad() <= allowed for x in X.flat):
                return to_mpmath(X, digits)
        bits *= 2
    raise Unconfirmed(f"the exponential could not be enclosed with {_MOST_BITS} bits")
