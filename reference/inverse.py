"""The inverse of a square matrix."""

from matassay._errors import InputError

from ._balls import Array, balls
from ._systems import confirmed
from .rank import exact_rank


def inverse(A: Array, digits: int) -> Array:
    """A⁻¹, each entry to `digits` digits, enclosed by elimination in ball arithmetic."""
    if exact_rank(A) < len(A):
        raise InputError("A is singular, so it has no inverse")
    return confirmed(lambda bits: balls(A).inv(), digits)
