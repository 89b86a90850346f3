"""Sylvester's equation between two Schur forms."""

from scipy.linalg import get_lapack_funcs

from .arrays import Array


def sylvester(S: Array, T: Array, C: Array) -> tuple[Array, float]:
    """``Y, scale`` with S Y − Y T = scale·C, for upper triangular or quasi-triangular S and T.

    The scale is 1 unless Y would overflow. Common eigenvalues are moved apart by a rounding error.
    """
    Y, scale, _ = get_lapack_funcs("trsyl", (S, T, C))(S, T, C, isgn=-1)
    return Y, scale
