"""Crout's compact elimination."""

import numpy as np
from numpy.linalg import LinAlgError

from .arrays import Array, require_square
from .kernel import kernel
from .vectors import dot


def crout_factors(M: Array) -> tuple[Array, Array]:
    """Lower L and unit upper U with M = L U, without pivoting: Schmid (1973), (27)–(28)."""
    require_square(M)
    L, Ut = np.zeros_like(M, order="C"), np.eye(len(M), dtype=M.dtype)
    if failed := _factor(M, L, Ut):
        raise LinAlgError(f"pivot {failed} is zero, and Crout's method does not interchange rows")
    return L, Ut.T


@kernel
def _factor(M: Array, L: Array, Ut: Array) -> int:
    """A column of L, then a row of U, in turn. Returns 0, or the number of a zero pivot."""
    n = len(M)
    for k in range(n):
        for i in range(k, n):
            L[i, k] = M[i, k] - dot(L[i, :k], Ut[k, :k])
        if L[k, k] == 0:
            return k + 1
        for j in range(k + 1, n):
            Ut[j, k] = (M[k, j] - dot(L[k, :k], Ut[j, :k])) / L[k, k]
    return 0
