"""Substitution in triangular systems."""

from numpy.linalg import LinAlgError
from scipy.linalg import get_lapack_funcs

from .arrays import Array


def substitute(
    T: Array, B: Array, *, lower: bool, adjoint: bool = False, unit: bool = False
) -> Array:
    """T⁻¹B, or T⁻ᴴB, reading only the named triangle of T."""
    trtrs = get_lapack_funcs("trtrs", (T, B))
    X, info = trtrs(T, B, lower=lower, trans=2 if adjoint else 0, unitdiag=unit)
    if info:
        raise LinAlgError(f"the triangular factor is singular: diagonal entry {info} is zero")
    return X
