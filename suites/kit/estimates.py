"""Norms and factors of large matrices, at the cost of about one matrix product each."""

import math

import numpy as np
from scipy.linalg import get_blas_funcs, get_lapack_funcs

from matassay._core.cases import seeded

from .arithmetic import Array, is_large, norm

_LANCZOS_STEPS = 30


def two_norm(M: Array) -> float:
    """‖M‖₂ from below, usually to three digits or more. Infinite if it is beyond 2^200, or NaN.

    This is the norm of M on a Krylov space of MᴴM. M must be zero, or far from underflow.
    """
    if not np.linalg.norm(M) < 2.0**200:
        return math.inf
    # The start is always the same, and unlike any vector that a test matrix is built from.
    v: Array = seeded("two-norm").standard_normal(M.shape[1:])
    basis, images = np.empty((0, len(v)), M.dtype), []
    for _ in range(_LANCZOS_STEPS):
        basis = np.vstack([basis, v / norm(v)])
        images.append(M @ basis[-1])
        v = (images[-1].conj() @ M).conj()
        before = norm(v)
        for _ in range(2):
            v -= (basis @ v.conj()).conj() @ basis
        if norm(v) <= 1e-10 * before:
            break
    return float(np.linalg.norm(images, 2))


def spectrum_ends(K: Array) -> Array | None:
    """The least and the greatest eigenvalue of Hermitian K; None unless it is positive definite."""
    potrf, trtri = get_lapack_funcs(("potrf", "trtri"), (K,))
    R, failed = potrf(K.T)
    if failed:
        return None
    return np.array([two_norm(trtri(R, overwrite_c=True)[0]) ** -2, two_norm(K)])


def eliminate(LU: Array) -> None:
    """Turn a square matrix into L − I + U, without pivoting. A zero pivot leaves NaNs."""
    if not is_large(LU):
        for k in range(len(LU)):
            LU[k, k:] -= LU[k, :k] @ LU[:k, k:]
            LU[k + 1 :, k] = (LU[k + 1 :, k] - LU[k + 1 :, :k] @ LU[:k, k]) / LU[k, k]
        return
    k, trsm = len(LU) // 2, get_blas_funcs("trsm", (LU,))
    eliminate(LU[:k, :k])
    LU[:k, k:] = trsm(1, LU[:k, :k], LU[:k, k:], lower=True, diag=True)
    LU[k:, :k] = trsm(1, LU[:k, :k], LU[k:, :k], side=True)
    LU[k:, k:] -= LU[k:, :k] @ LU[:k, k:]
    eliminate(LU[k:, k:])
