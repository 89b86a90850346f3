"""Rank decisions."""

import numpy as np
import scipy.linalg

from .._common.arrays import Array, unit_roundoff


def tolerance(tol: float | None, A: Array) -> float:
    """By default u^(2/3): small, but well above rounding."""
    if tol is None:
        return unit_roundoff(A) ** (2 / 3)
    if not 0 <= tol < 1:
        raise ValueError(f"tol is relative to ‖A‖ and must lie in [0, 1), but is {tol}")
    return float(tol)


def two_norm(A: Array) -> float:
    return float(np.linalg.norm(A, 2))


def null_first(B: Array, cutoff: float) -> tuple[int, Array]:
    """The nullity of a square or tall B, and its right singular vectors, the least first."""
    _, s, Vh = scipy.linalg.svd(B, full_matrices=False, lapack_driver="gesvd")
    return int(np.count_nonzero(s <= cutoff)), Vh[::-1].conj().T
