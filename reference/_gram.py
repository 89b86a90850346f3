"""Cholesky's elimination on an exactly formed AᴴA, in ball arithmetic."""

import numpy as np
from flint import ctx

from ._balls import EXACT_BITS, Array, Balls, adjoint, balls


def gram(A: Array) -> Balls:
    """AᴴA, exactly. Its condition then costs precision, but no accuracy."""
    M = balls(A)
    with ctx.workprec(EXACT_BITS):
        return adjoint(M) * M


def eliminate(S: Array, j: int) -> tuple[Array, Array]:
    """``row, rest``: the row of the factor that the pivot S[j, j] gives, and what remains of S.

    Raises `ZeroDivisionError` if the precision is too low to show that the pivot is positive.
    """
    if not S[j, j].real > 0:
        raise ZeroDivisionError
    root = S[j, j].real.sqrt()
    others = np.delete(np.arange(len(S)), j)
    row = S[j] / root
    return row, S[np.ix_(others, others)] - np.outer(S[others, j] / root, row[others])
