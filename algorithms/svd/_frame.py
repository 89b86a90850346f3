"""What every SVD method does before and after its own work."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from .._common.arrays import Array, matrix, normalized

Triple = tuple[Array, Array, Array]


def decompose(A: ArrayLike, method: Callable[[Array], Triple]) -> Triple:
    """Thin ``U, s, Vh`` with s descending, from a `method` for scaled matrices with m ≥ n."""
    A = matrix(A)
    if A.shape[0] < A.shape[1]:
        U, s, Vh = decompose(A.T, method)
        return Vh.T, s, U.T
    A, e = normalized(A)
    U, s, Vh = method(A)
    order = np.argsort(-s)
    return U[:, order], np.ldexp(s[order], e), Vh[order]
