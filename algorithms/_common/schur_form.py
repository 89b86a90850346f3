"""LAPACK's Schur form, with some of its eigenvalues chosen."""

import numpy as np
import scipy.linalg

from .arrays import Array
from .shifted import nearest


def schur_with_choice(A: Array, wanted: Array) -> tuple[Array, Array, Array]:
    """``T, X`` and a mask of the eigenvalues nearest to `wanted`. Real unless that parts a pair."""
    T, X = scipy.linalg.schur(A)
    chosen = nearest(schur_eigenvalues(T), wanted)
    if (chosen[1:] != chosen[:-1])[T.diagonal(-1) != 0].any():
        T, X = scipy.linalg.schur(A, output="complex")
        chosen = nearest(T.diagonal(), wanted)
    return T, X, chosen


def schur_eigenvalues(T: Array) -> Array:
    """In their order on the diagonal. The 2 x 2 blocks must have equal diagonal entries."""
    heights = np.sqrt(abs(T.diagonal(-1))) * np.sqrt(abs(T.diagonal(1)))
    return T.diagonal() + 1j * (np.append(heights, 0) - np.append(0, heights))


def block_orders(T: Array) -> list[int]:
    starts = np.flatnonzero(np.append(True, T.diagonal(-1) == 0))
    return np.diff(starts, append=len(T)).tolist()
