"""Symmetric tridiagonal eigenvalue problems."""

from ._deflation import deflation_by_shift, deflation_by_vector, tridiagonal_deflation
from ._extreme_eigenvector import extreme_eigenvector

__all__ = [
    "deflation_by_shift",
    "deflation_by_vector",
    "extreme_eigenvector",
    "tridiagonal_deflation",
]
