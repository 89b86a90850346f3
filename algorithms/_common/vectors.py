"""Kernels on vectors, for use inside other kernels."""

import math
from typing import Any

import numpy as np

from .arrays import Array
from .kernel import kernel, summing_kernel


@summing_kernel
def dot(x: Array, y: Array) -> Any:
    """Σ xᵢyᵢ."""
    total = x.dtype.type(0)
    for i in range(len(x)):
        total += x[i] * y[i]
    return total


@summing_kernel
def vdot(x: Array, y: Array) -> Any:
    """Σ conj(xᵢ)yᵢ."""
    total = x.dtype.type(0)
    for i in range(len(x)):
        total += np.conj(x[i]) * y[i]
    return total


@kernel
def subtract_multiple(y: Array, factor: Any, x: Array) -> None:
    """y ← y − factor·x."""
    for i in range(len(y)):
        y[i] -= factor * x[i]


@kernel
def norm(x: Array) -> float:
    """‖x‖₂, rescaled where the squares would leave the range of even single precision."""
    squares = vdot(x, x).real
    # The search for the largest entry would pass over a NaN.
    if 1e-24 < squares < 1e24 or math.isnan(squares):
        return math.sqrt(squares)
    largest, total = 0.0, 0.0
    for value in x:
        largest = max(largest, abs(value))
    if largest == 0:
        return 0.0
    for value in x:
        total += (abs(value) / largest) ** 2
    return largest * math.sqrt(total)


@kernel
def rotate(x: Array, y: Array, c: Any, s: Any) -> None:
    """(x, y) ← (c·x + s·y, c·y − conj(s)·x), for real c."""
    for i in range(len(x)):
        x[i], y[i] = c * x[i] + s * y[i], c * y[i] - np.conj(s) * x[i]


@kernel
def swap(x: Array, y: Array) -> None:
    for i in range(len(x)):
        x[i], y[i] = y[i], x[i]
