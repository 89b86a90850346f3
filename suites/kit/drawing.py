"""Random matrices and products that avoid BLAS, so that a case is the same under every kernel.

NumPy's complex products and elementary functions can still differ in the last bit.
"""

import math
from typing import Any

import numpy as np
from numpy.random import Generator

from .arithmetic import Array


def gaussian(rng: Generator, dtype: Any, *shape: int) -> Array:
    """Standard normal entries in double precision, complex if `dtype` is."""
    real = rng.standard_normal(shape)
    return real + 1j * rng.standard_normal(shape) if np.dtype(dtype).kind == "c" else real


def integers(rng: Generator, dtype: Any, low: int, high: int, *shape: int) -> Array:
    """Integers from `low` to `high`, Gaussian if `dtype` is complex. Their products are exact."""
    real = rng.integers(low, high + 1, shape).astype(float)
    if np.dtype(dtype).kind == "c":
        return real + 1j * rng.integers(low, high + 1, shape)
    return real


def product(A: Array, B: Array) -> Array:
    """A @ B, summed in a fixed order."""
    # A few rows at a time keep the partial sums in the processor's cache.
    rows = max(2**15 // max(math.prod(B.shape[1:]), 1), 2)
    if len(A) > 2 * rows and len(B):
        B = B if B.dtype.kind == "c" else np.ascontiguousarray(B)
        return np.concatenate([product(part, B) for part in np.array_split(A, len(A) // rows)])
    return sum(np.multiply.outer(A[:, k], B[k]) for k in range(len(B)))  # type: ignore[return-value]


def mirrored(A: Array) -> Array:
    """The Hermitian matrix with A's lower triangle."""
    below = np.tril(A, -1)
    return below + below.conj().T + np.diag(A.diagonal().real)


def rotated(rng: Generator, dtype: Any, A: Array, *, similar: bool = False) -> Array:
    """U A Vᴴ for random unitary U and V; with `similar`, V = U.

    Each is a product of reflectors, no more than 64 so that large sizes stay quick.
    """

    def reflectors(n: int) -> list[Array]:
        vectors = [gaussian(rng, dtype, n) for _ in range(min(n, 64))]
        return [v / math.sqrt((v.real**2 + v.imag**2).sum() / 2) for v in vectors]

    def reflect(vectors: list[Array], M: Array) -> Array:
        for v in vectors:
            M = M - np.multiply.outer(v, (v.conj()[:, None] * M).sum(axis=0))
        return np.ascontiguousarray(M.conj().T)

    left = reflectors(A.shape[0])
    result = reflect(left if similar else reflectors(A.shape[1]), reflect(left, A))
    return mirrored(result) if similar else result


def geometric(first: float, last: float, count: int) -> Array:
    return np.array([first * (last / first) ** (k / max(count - 1, 1)) for k in range(count)])


def quarter_turns(rng: Generator, dtype: Any, A: Array) -> Array:
    """Real A as it is, or for a complex `dtype` D A Dᴴ with D a diagonal of powers of i.

    That makes a classical matrix truly complex, and exactly keeps its symmetry and spectrum.
    """
    if np.dtype(dtype).kind != "c":
        return A
    phases = np.array([1, 1j, -1, -1j])[rng.integers(4, size=max(A.shape))]
    return phases[: A.shape[0], None] * A * phases[: A.shape[1]].conj()
