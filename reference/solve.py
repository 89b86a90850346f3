"""The solution of a square linear system."""

from matassay._errors import InputError

from ._balls import Array, balls
from ._systems import System, confirmed
from .rank import exact_rank


def solve(A: Array, b: Array, digits: int) -> Array:
    """A⁻¹b, each entry to `digits` digits, confirmed by a rigorous enclosure."""
    if exact_rank(A) < len(A):
        raise InputError("A is singular, so A x = b has no unique solution")
    system, B = System(balls(A)), balls(b)
    return confirmed(lambda bits: system.enclose(B, bits), digits).reshape(b.shape)
