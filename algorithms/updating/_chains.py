"""Chains of rotations between neighbouring rows, from which the QR updates are made.

Rotation j of a chain acts on rows j and j + 1. The factor Q is held transposed, so that its
columns are rows too, and it takes the conjugate of each rotation that R takes.
"""

import math
import operator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .._common.arrays import Array, floats
from .._common.kernel import kernel
from .._common.vectors import rotate


class Chain(NamedTuple):
    """The rotations first, first + 1, ..., which are applied from the last if `upward`."""

    cosines: Array
    sines: Array
    first: int
    upward: bool

    def turn_triangle(self, R: Array) -> None:
        """Rotate the rows of an upper triangle, which fills its subdiagonal."""
        _apply(R, *self, True)

    def turn_basis(self, Qt: Array) -> None:
        _apply(Qt, self.cosines, self.sines.conj(), self.first, self.upward, False)


def gather(p: Array, first: int = 0) -> Chain:
    """The chain that gathers p[first:] into p[first], as is done to p."""
    chain = _empty(p, len(p) - 1 - first, first, upward=True)
    _gather(p, *chain[:3])
    return chain


def retriangularize(H: Array, first: int = 0) -> Chain:
    """The chain that clears H's subdiagonal from column `first` on, as is done to H."""
    chain = _empty(H, min(len(H) - 1, H.shape[1]) - first, first, upward=False)
    _retriangularize(H, *chain[:3])
    return chain


def _empty(M: Array, count: int, first: int, upward: bool) -> Chain:
    return Chain(
        np.ones(max(count, 0), M.real.dtype), np.zeros(max(count, 0), M.dtype), first, upward
    )


def factors(Q: ArrayLike, R: ArrayLike, *vectors: ArrayLike) -> list[Array]:
    """Q, R and the vectors in one dtype, uncopied, where Q R is a full QR factorization."""
    basis, triangle, *rest = floats(Q, R, *vectors)
    if triangle.ndim != 2 or basis.shape != (len(triangle),) * 2:
        shapes = f"{basis.shape} and {triangle.shape}"
        raise ValueError(f"Q must be square, with as many rows as R, but the shapes are {shapes}")
    require_upper(triangle)
    return [basis, triangle, *rest]


def require_upper(R: Array) -> None:
    """Only the subdiagonal is looked at, which is enough to tell a full or transposed matrix."""
    if R.diagonal(-1).any():
        raise ValueError("R must be upper triangular")


def require_length(name: str, vector: Array, length: int) -> None:
    if vector.shape != (length,):
        raise ValueError(f"{name} must be a vector of length {length}, not of shape {vector.shape}")


def position(k: int, places: int) -> int:
    """k, counted from the start."""
    if not 0 <= operator.index(k) < places:
        raise ValueError(f"k must be from 0 to {places - 1}, not {k}")
    return int(k)


def coordinates(Q: Array, u: Array) -> Array:
    """Qᴴu."""
    return (u.conj() @ Q).conj()


@kernel
def rotation(x: Any, y: Any) -> tuple[float, Any, Any]:
    """``c, s, r``, for `rotate` to take (x, y) to (r, 0)."""
    if y == 0:
        return 1.0, y, x
    # Dividing by the larger first keeps c² + |s|² = 1 for subnormal entries too.
    larger = max(abs(x), abs(y))
    size, other = abs(x) / larger, y / larger
    length = math.hypot(size, abs(other))
    sign = x / abs(x) if x != 0 else x + 1
    return size / length, sign * np.conj(other) / length, sign * larger * length


@kernel
def _gather(p: Array, cosines: Array, sines: Array, first: int) -> None:
    for k in range(len(cosines) - 1, -1, -1):
        j = first + k
        cosines[k], sines[k], p[j] = rotation(p[j], p[j + 1])
        p[j + 1] = 0


@kernel
def _retriangularize(H: Array, cosines: Array, sines: Array, first: int) -> None:
    for k in range(len(cosines)):
        j = first + k
        cosines[k], sines[k], H[j, j] = rotation(H[j, j], H[j + 1, j])
        H[j + 1, j] = 0
        rotate(H[j, j + 1 :], H[j + 1, j + 1 :], cosines[k], sines[k])


@kernel
def _apply(
    B: Array, cosines: Array, sines: Array, first: int, upward: bool, triangular: bool
) -> None:
    for step in range(len(cosines)):
        k = len(cosines) - 1 - step if upward else step
        j = first + k
        start = j if triangular else 0
        if sines[k] != 0:
            rotate(B[j, start:], B[j + 1, start:], cosines[k], sines[k])
