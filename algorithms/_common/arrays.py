"""Accepting input, and scaling it away from overflow and underflow."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[Any]

ALL_DTYPES = ("float64", "float32", "complex128")


def floats(*values: ArrayLike) -> list[Array]:
    """The values as finite, nonempty arrays of one floating-point type."""
    arrays = [np.asarray(value) for value in values]
    dtype = np.result_type(*arrays)
    if dtype.kind not in "biufc":
        raise ValueError(f"expected arrays of numbers, not of {dtype}")
    if dtype.char not in "fdFD":
        dtype = np.dtype(complex if dtype.kind == "c" else float)
    if not all(array.size and np.isfinite(array).all() for array in arrays):
        raise ValueError("the input is empty, or holds a NaN or an infinity")
    return [array.astype(dtype.char, copy=False) for array in arrays]


def matrix(A: ArrayLike) -> Array:
    (array,) = floats(A)
    if array.ndim != 2:
        raise ValueError(f"expected a matrix, not an array of shape {array.shape}")
    return array


def require_square(A: Array) -> None:
    if A.shape[0] != A.shape[1]:
        raise ValueError(f"the matrix must be square, but is {A.shape[0]} x {A.shape[1]}")


def require_tall(A: Array) -> None:
    if A.shape[0] < A.shape[1]:
        raise ValueError(f"the matrix has fewer rows than columns: {A.shape[0]} x {A.shape[1]}")


def require_hermitian(A: Array) -> None:
    """Up to rounding. `A` must be scaled already."""
    require_square(A)
    if abs(A - A.conj().T).max() > 20 * len(A) * np.finfo(A.dtype).eps * abs(A).max():
        raise ValueError("the matrix must be symmetric (Hermitian)")


def unit_roundoff(A: Array) -> float:
    return float(np.finfo(A.dtype).eps) / 2


def normalized(A: Array) -> tuple[Array, int]:
    """``B, e``: a copy B = A·2^-e, in C order, whose largest entry is of order 1.

    e is even, so that square roots scale exactly too.
    """
    largest = max(abs(A.real).max(), abs(A.imag).max()) if A.dtype.kind == "c" else abs(A).max()
    e = math.frexp(largest)[1] // 2 * 2
    return times_power_of_two(A, -e), e


def times_power_of_two(A: Array, e: int) -> Array:
    if A.dtype.kind != "c":
        return np.ldexp(A, e, order="C")
    return np.ldexp(np.ascontiguousarray(A).view(A.real.dtype), e).view(A.dtype)


def solve_scaled(method: Callable[[Array, Array], Array], A: ArrayLike, b: ArrayLike) -> Array:
    """Run ``method(A, B) -> X`` on normalized copies, with the right sides as columns of B."""
    A, b = floats(A, b)
    if A.ndim != 2 or b.ndim not in (1, 2) or len(b) != len(A):
        raise ValueError(f"a matrix of shape {A.shape} and a right side of {b.shape} do not match")
    A, of_A = normalized(A)
    if b.ndim == 1:
        b, of_b = normalized(b)
        return times_power_of_two(method(A, b[:, None])[:, 0], of_b - of_A)
    columns, powers = zip(*map(normalized, b.T), strict=True)
    X = method(A, np.column_stack(columns))
    return np.column_stack(
        [times_power_of_two(x, e - of_A) for x, e in zip(X.T, powers, strict=True)]
    )
