"""Inverses, and what is read from them."""

from ._cholesky_inverse import cholesky_inverse, cholesky_weights
from ._inverse_improvement import improve_inverse_factor, improved_inverse
from ._jacobi_weights import jacobi_weights
from ._ldlt_inverse import ldlt_inverse
from ._sqrt_lu_improvement import improve_inverse_factors, improved_sqrt_lu_inverse
from ._sqrt_lu_inverse import sqrt_lu_inverse
from ._symmetrized_inverse import symmetrized_inverse
from ._triangular_inverse import (
    append_inverse_row,
    triangular_inverse,
    triangular_inverse_by_columns,
)

__all__ = [
    "append_inverse_row",
    "cholesky_inverse",
    "cholesky_weights",
    "improve_inverse_factor",
    "improve_inverse_factors",
    "improved_inverse",
    "improved_sqrt_lu_inverse",
    "jacobi_weights",
    "ldlt_inverse",
    "sqrt_lu_inverse",
    "symmetrized_inverse",
    "triangular_inverse",
    "triangular_inverse_by_columns",
]
