"""Cholesky's factorization."""

import math

import numpy as np
from numpy.linalg import LinAlgError

from .arrays import Array
from .kernel import kernel
from .triangular import substitute
from .vectors import vdot


def cholesky_factor(N: Array) -> Array:
    """Lower triangular C with N = C Cᴴ, from the lower triangle of N: Schmid (1973), (3)."""
    C = np.ascontiguousarray(np.tril(N))
    if failed := _factor_in_place(C):
        raise LinAlgError(f"the matrix is not positive definite: pivot {failed} is not positive")
    return C


def solve_definite(N: Array, B: Array) -> Array:
    """N⁻¹B, by forward and back substitution with the factor of N."""
    C = cholesky_factor(N)
    return substitute(C, substitute(C, B, lower=True), lower=True, adjoint=True)


@kernel
def _factor_in_place(C: Array) -> int:
    """Returns 0, or the number of the first pivot that is not positive."""
    for i in range(len(C)):
        for k in range(i):
            C[i, k] = (C[i, k] - vdot(C[k, :k], C[i, :k])) / C[k, k].real
        pivot = (C[i, i] - vdot(C[i, :i], C[i, :i])).real
        if not pivot > 0:
            return i + 1
        C[i, i] = math.sqrt(pivot)
    return 0
