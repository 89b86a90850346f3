"""Iterative refinement of a least squares solution (Golub 1965, §3)."""

from .._common.arrays import Array, unit_roundoff
from .._common.doubled import doubled_residual
from .._common.householder import HouseholderQR
from .._common.vectors import norm

#: Corrections that shrink fourfold exhaust 53 bits in fewer steps than this.
_MOST_STEPS = 30


def refined_solution(qr: HouseholderQR, A: Array, b: Array) -> Array:
    """Solve for the column b, then correct while each correction is under a quarter of the last."""
    x = qr.solve(b)
    previous = size = norm(x[:, 0])
    for _ in range(_MOST_STEPS):
        correction = qr.solve(doubled_residual(A, x, b))
        length = norm(correction[:, 0])
        if not length <= previous / 4:
            break
        x, previous = x + correction, length
        if length <= unit_roundoff(A) * size:
            break
    return x
