"""The product of two matrices."""

from flint import ctx

from matassay._core.errors import Unconfirmed

from .._common.balls import EXACT_BITS, Array, balls, entries, to_mpmath, widened


def matmul(A: Array, B: Array, digits: int) -> Array:
    """Formed without any rounding, which the radii of the balls confirm."""
    common = complex if "c" in (A.dtype.kind, B.dtype.kind) else float
    with ctx.workprec(EXACT_BITS):
        C = entries(balls(widened(A).astype(common)) * balls(widened(B).astype(common)))
        if not all(entry.is_exact() for entry in C.flat):
            raise Unconfirmed("the product was not exact")
        return to_mpmath(C, digits)
