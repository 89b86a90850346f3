"""Triangular factorizations."""

from ._cholesky import cholesky
from ._cholesky_ul import cholesky_ul
from ._crout import crout
from ._ldlt import ldlt
from ._sqrt_lu import sqrt_lu

__all__ = ["cholesky", "cholesky_ul", "crout", "ldlt", "sqrt_lu"]
