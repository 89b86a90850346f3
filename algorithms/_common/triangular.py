"""Substitution in triangular systems, and their inverses."""

import numpy as np
from numpy.linalg import LinAlgError
from scipy.linalg import get_lapack_funcs

from .arrays import Array
from .kernel import kernel
from .vectors import dot


def substitute(
    T: Array, B: Array, *, lower: bool, adjoint: bool = False, unit: bool = False
) -> Array:
    """T⁻¹B, or T⁻ᴴB, reading only the named triangle of T."""
    trtrs = get_lapack_funcs("trtrs", (T, B))
    X, info = trtrs(T, B, lower=lower, trans=2 if adjoint else 0, unitdiag=unit)
    if info:
        raise LinAlgError(f"the triangular factor is singular: diagonal entry {info} is zero")
    return X


def invert_lower(L: Array, *, by_columns: bool = False) -> Array:
    """The inverse of lower triangular L, from X L = I or else from L X = I: Schmid (1973), (6)."""
    if not L.diagonal().all():
        place = np.flatnonzero(L.diagonal() == 0)[0] + 1
        raise LinAlgError(f"the triangular matrix is singular: diagonal entry {place} is zero")
    X = np.zeros(L.shape, L.dtype)
    if by_columns:
        _fill_columns(np.ascontiguousarray(L), X)
        return X.T
    _fill_rows(np.ascontiguousarray(L.T), X)
    return X


@kernel
def _fill_rows(Lt: Array, X: Array) -> None:
    for k in range(len(X)):
        X[k, k] = 1 / Lt[k, k]
        for i in range(k - 1, -1, -1):
            X[k, i] = -dot(X[k, i + 1 : k + 1], Lt[i, i + 1 : k + 1]) / Lt[i, i]


@kernel
def _fill_columns(L: Array, Xt: Array) -> None:
    for k in range(len(L)):
        Xt[k, k] = 1 / L[k, k]
        for i in range(k + 1, len(L)):
            Xt[k, i] = -dot(L[i, k:i], Xt[k, k:i]) / L[i, i]
