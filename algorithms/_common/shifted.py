"""A square matrix together with some of its eigenvalues."""

import numpy as np
from numpy.typing import ArrayLike

from .arrays import Array, floats, matrix, normalized, require_square, times_power_of_two


def with_eigenvalues(A: ArrayLike, eigenvalues: ArrayLike) -> tuple[Array, Array, int]:
    """``B, w, e``: A and a vector of eigenvalues, both in the precision of A and times 2^-e.

    B is real if A is, and w is real if it can be.
    """
    A, w = matrix(A), np.atleast_1d(floats(eigenvalues)[0])
    require_square(A)
    if w.ndim != 1 or len(w) > len(A):
        raise ValueError(f"expected at most {len(A)} eigenvalues, not an array of shape {w.shape}")
    e = normalized(np.append(A, w))[1]
    w = times_power_of_two(w if w.imag.any() else w.real, -e)
    precision = np.result_type(A.real, np.complex64 if w.dtype.kind == "c" else np.float32)
    return times_power_of_two(A, -e), w.astype(precision), e


def shifted(A: ArrayLike, eigenvalue: complex) -> tuple[Array, Array, int]:
    """``A − λI, A, e``, the matrices times 2^-e."""
    if np.size(eigenvalue) != 1:
        raise ValueError(f"expected one eigenvalue, not {np.size(eigenvalue)}")
    A, w, e = with_eigenvalues(A, np.ravel(eigenvalue))
    return A - w * np.eye(len(A), dtype=A.dtype), A, e


def nearest(w: Array, wanted: Array) -> Array:
    """A mask of the len(wanted) entries of w that lie nearest to the set `wanted`."""
    order = abs(w[:, None] - wanted).min(axis=1).argsort(kind="stable")
    return np.isin(np.arange(len(w)), order[: len(wanted)])
