"""Substitution in triangular systems, and their inverses."""

import numpy as np
from numpy.linalg import LinAlgError
from scipy.linalg import get_blas_funcs, get_lapack_funcs

from .arrays import Array
from .kernel import kernel
from .vectors import dot

#: A triangle of higher order is inverted by halves.
_SMALL = 96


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
    return _invert(L, by_columns)


def _invert(L: Array, by_columns: bool) -> Array:
    X, half = np.zeros(L.shape, L.dtype, order="F" if by_columns else "C"), len(L) // 2
    if len(L) <= _SMALL:
        if by_columns:
            _fill_columns(np.ascontiguousarray(L), X.T)
        else:
            _fill_rows(np.ascontiguousarray(L.T), X)
        return X
    top, below, bottom = L[:half, :half], L[half:, :half], L[half:, half:]
    X[:half, :half] = first = _invert(top, by_columns)
    X[half:, half:] = second = _invert(bottom, by_columns)
    # A product with both inverses would keep neither residual small, so one is a substitution.
    trmm, trsm = get_blas_funcs(("trmm", "trsm"), (L,))
    if by_columns:
        product = trmm(-1, first, below, side=1, lower=True)
        X[half:, :half] = trsm(1, bottom, product, lower=True, overwrite_b=True)
    else:
        product = trmm(-1, second.T, below.T, side=1)
        X[half:, :half] = trsm(1, top.T, product, overwrite_b=True).T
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
