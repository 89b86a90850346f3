"""Björck's refinement, which corrects the residual along with the solution."""

from collections.abc import Callable, Sequence

import numpy as np

from .._common.arrays import Array, unit_roundoff
from .._common.doubled import doubled_residual
from .._common.householder import HouseholderQR
from .._common.vectors import norm

#: Corrections that halve exhaust 53 bits in fewer steps than this.
_MOST_STEPS = 60


class AugmentedResiduals:
    """What is left of r + A x = b and Aᴴr = 0, in doubled precision.

    The first `constraints` equations must hold exactly. They have no residual, and their entries
    of r stand for their Lagrange multipliers.
    """

    def __init__(self, A: Array, constraints: int = 0) -> None:
        # r goes in a last column, so that b − r − A x is a single doubled sum.
        self._bordered = np.hstack([A, np.zeros_like(A[:, :1])])
        self._adjoint = np.ascontiguousarray(A.conj().T)
        self._constraints = constraints

    def __call__(self, b: Array, x: Array, r: Array) -> tuple[Array, Array]:
        self._bordered[self._constraints :, -1:] = r[self._constraints :]
        f = doubled_residual(self._bordered, np.vstack([x, np.ones_like(x[:1])]), b)
        return f, doubled_residual(self._adjoint, r, np.zeros_like(x))


def solve_augmented(qr: HouseholderQR, f: Array, g: Array) -> tuple[Array, Array]:
    """``x, r`` with r + A x = f and Aᴴr = g, for the A that `qr` factors."""
    h = qr.divide(g, adjoint=True)
    d = qr.apply(f, adjoint=True)
    x = qr.divide(d[: len(h)] - h)
    d[: len(h)] = h
    return x, qr.apply(d)


def refine(corrections: Callable[..., Sequence[Array]], parts: Sequence[Array]) -> Array:
    """Add ``corrections(*parts)`` to the columns `parts` while any improves. Returns the first.

    Under a large residual the first x can be all error, or zero. So the first correction is always
    made, and later ones while r converges, even if x does not yet.
    """
    u, previous = unit_roundoff(parts[0]), np.full(len(parts), np.inf)
    for _ in range(_MOST_STEPS):
        steps = corrections(*parts)
        lengths = _lengths(steps)
        negligible = lengths <= u * _lengths(parts)
        improving = ~negligible & (lengths < previous / 2)
        if improving.any() or negligible[0]:
            parts = [part + step for part, step in zip(parts, steps, strict=True)]
        if not improving.any():
            break
        previous = lengths
    return parts[0]


def _lengths(columns: Sequence[Array]) -> Array:
    return np.array([norm(column.ravel()) for column in columns])
