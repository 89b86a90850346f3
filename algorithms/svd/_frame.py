"""What every SVD method does before and after its own work."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from .._common.arrays import Array, floats, matrix, normalized, require_tall, times_power_of_two

Triple = tuple[Array, Array, Array]


def decompose(A: ArrayLike, method: Callable[[Array], Triple]) -> Triple:
    """``U, s, Vh`` with s descending, from a `method` for scaled matrices with m ≥ n."""
    A = matrix(A)
    if A.shape[0] < A.shape[1]:
        U, s, Vh = decompose(A.T, method)
        return Vh.T, s, U.T
    A, e = normalized(A)
    U, s, Vh = method(A)
    order = np.argsort(-s)
    U[:, : len(s)] = U[:, order]
    return U, np.ldexp(s[order], e), Vh[order]


def values_only(A: ArrayLike, method: Callable[[Array], Array]) -> Array:
    """Descending singular values, from a `method` for scaled matrices with m ≥ n."""
    A = matrix(A)
    A, e = normalized(A.T if A.shape[0] < A.shape[1] else A)
    return np.ldexp(np.sort(method(A))[::-1], e).astype(A.real.dtype)


def bidiagonalize(A: ArrayLike, method: Callable[[Array], tuple[Array, ...]]) -> Triple:
    """``P, J, Qh``, from a `method` that gives ``P, d, e, Qh`` for a scaled matrix."""
    A, power = normalized(matrix(A))
    require_tall(A)
    P, d, e, Qh = method(A)
    return P, times_power_of_two(np.diag(d) + np.diag(e, 1), power), Qh


def padded(A: Array, rows: int) -> Array:
    """A with zero rows added, if it has fewer than `rows`."""
    return np.vstack([A, np.zeros((max(rows - len(A), 0), A.shape[1]), A.dtype)])


def system(A: ArrayLike, b: ArrayLike) -> tuple[Array, Array]:
    """A matrix and one right side for it."""
    A, b = floats(A, b)
    if A.ndim != 2 or b.shape != A.shape[:1]:
        raise ValueError(f"a matrix of shape {A.shape} and a vector of {b.shape} do not match")
    return A, b


def numerical_rank(s: Array, shape: tuple[int, ...], cutoff: float | None) -> int:
    """How many of the descending `s` exceed cutoff·s[0]; by default, max(m, n)·eps·s[0]."""
    if cutoff is None:
        cutoff = max(shape) * float(np.finfo(s.dtype).eps)
    if not cutoff >= 0:
        raise ValueError(f"the cutoff must not be negative, but is {cutoff}")
    return int(np.count_nonzero(s[: min(shape)] > cutoff * s[0]))
