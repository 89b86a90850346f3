"""The singular vector that solves a total least squares problem: Golub and Van Loan (1980), §5."""

from typing import NamedTuple

import numpy as np

from .._common.arrays import Array
from .._common.householder import make_reflector, reflect


class LeastVector(NamedTuple):
    #: Of the unit vectors for the least singular value, the one whose last entry is largest.
    #: None if that entry is zero.
    v: Array | None
    sigma: float
    multiplicity: int


def least_vector(C: Array, tolerance: float, norm: float = 0.0) -> LeastVector:
    """Steps 1–4, with ε = tolerance·‖C‖, or tolerance·`norm` if C came from a larger matrix."""
    if not 0 <= tolerance < 1:
        raise ValueError(f"the tolerance must be at least 0 and below 1, but is {tolerance}")
    _, s, Vh = np.linalg.svd(np.linalg.qr(C, mode="r"))
    epsilon = tolerance * max(s[0], norm)
    p = int(np.count_nonzero(s > s[-1] + epsilon))
    # Reflecting the rows of the conjugate of V gathers its last row into the first column.
    rows = np.array(Vh[p:].T, order="C")
    reflector = rows[-1].copy()
    tau = make_reflector(reflector)
    for row in rows:
        reflect(reflector, tau, row)
    v = rows[:, 0].conj()
    # Rounding can turn the vectors by ε over their distance from the next value. It seldom turns
    # them all toward the last axis, so a small α counts as zero only if the gap agrees.
    doubtful = p > 0 and abs(v[-1]) * (s[p - 1] - s[-1]) <= epsilon
    if v[-1] == 0 or (doubtful and _least_value(C[:, :-1]) - s[-1] <= epsilon):
        return LeastVector(None, s[-1], len(s) - p)
    return LeastVector(v, s[-1], len(s) - p)


def _least_value(A: Array) -> float:
    return np.linalg.svd(A, compute_uv=False)[-1]
