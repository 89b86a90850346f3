"""What the variants of Jacobi's eigenvalue method share. They differ in choosing pivots."""

import math
from collections.abc import Callable

import numpy as np
from numpy.linalg import LinAlgError
from numpy.typing import ArrayLike

from .._common.arrays import (
    Array,
    matrix,
    normalized,
    require_hermitian,
    times_power_of_two,
    unit_roundoff,
)
from .._common.kernel import kernel
from .._common.vectors import rotate

#: Convergence is quadratic after a few sweeps; graded matrices can take some tens.
MOST_SWEEPS = 100


def diagonalize(
    A: ArrayLike, strategy: Callable[[Array, Array, float], bool], *, graded: bool = False
) -> tuple[Array, Array]:
    """Sorted eigenpairs from ``strategy(D, Vh, u)``, which rotates and says if it converged.

    D has entries of order 1. With `graded` they are near overflow instead, so that scaling
    loses no small one; the strategy must then square nothing.
    """
    A = matrix(A)
    D, e = normalized(A)
    require_hermitian(D)
    if graded:
        e -= np.finfo(D.dtype).maxexp - len(D).bit_length() - 4
        D = times_power_of_two(A, -e)
    D = (D + D.conj().T) / 2
    Vh = np.eye(len(D), dtype=D.dtype)
    if not strategy(D, Vh, unit_roundoff(D)):
        raise LinAlgError(f"Jacobi's method did not converge in {MOST_SWEEPS} sweeps")
    w = np.ldexp(D.diagonal().real, e)
    order = np.argsort(w)
    return w[order], Vh[order].conj().T


@kernel
def annihilate(D: Array, Vh: Array, p: int, q: int) -> None:
    """Zero the nonzero D[p, q] by the smaller of the two rotations that do, and rotate Vh too.

    The new diagonal is d_pp − t·d_pq and d_qq + t·d_pq, equal to the textbook's quadratic
    forms but with less rounding. A complex pivot lends its phase to the sine.
    """
    size, first, second = abs(D[p, q]), D[p, p].real, D[q, q].real
    half_gap = (second - first) / 2
    t = size / (abs(half_gap) + math.hypot(half_gap, size))
    t = t if half_gap >= 0 else -t
    c = 1 / math.sqrt(1 + t * t)
    s = -c * t * (D[p, q] / size)
    rotate(D[p], D[q], c, s)
    rotate(Vh[p], Vh[q], c, s)
    for j in range(len(D)):
        D[j, p], D[j, q] = np.conj(D[p, j]), np.conj(D[q, j])
    D[p, p], D[q, q] = first - t * size, second + t * size
    D[p, q] = D[q, p] = 0


@kernel
def typical_diagonal(D: Array) -> float:
    """The root mean square of the diagonal, which pivots are compared with."""
    total = 0.0
    for j in range(len(D)):
        total += D[j, j].real ** 2
    return math.sqrt(total / len(D))


@kernel
def sweep(D: Array, Vh: Array, floor: float) -> int:
    """Annihilate, row by row, each entry larger than `floor`. Returns how many there were."""
    rotations = 0
    for p in range(len(D) - 1):
        for q in range(p + 1, len(D)):
            if abs(D[p, q]) > floor:
                annihilate(D, Vh, p, q)
                rotations += 1
    return rotations


@kernel
def rotate_largest_first(D: Array, Vh: Array, tolerance: float, most: int) -> int:
    """Annihilate the largest entry, up to `most` times. Returns how many times it did.

    It stops early at an entry within `tolerance` of the typical diagonal one.
    """
    n = len(D)
    # For each row, the size and the column of its largest entry right of the diagonal.
    sizes, places = np.zeros(n), np.zeros(n, np.int64)
    for i in range(n):
        sizes[i], places[i] = _largest_in_row(D, i)
    for rotations in range(most):
        p = np.argmax(sizes)
        q = places[p]
        if sizes[p] <= tolerance * typical_diagonal(D):
            return rotations
        annihilate(D, Vh, p, q)
        for i in range(q + 1):
            if i in (p, q) or places[i] in (p, q):
                sizes[i], places[i] = _largest_in_row(D, i)
                continue
            for j in (p, q):
                if j > i and abs(D[j, i]) > sizes[i]:
                    sizes[i], places[i] = abs(D[j, i]), j
    return most


@kernel
def _largest_in_row(D: Array, i: int) -> tuple[float, int]:
    size, place = 0.0, i
    for j in range(i + 1, len(D)):
        if abs(D[i, j]) > size:
            size, place = abs(D[i, j]), j
    return size, place


def diagonalize_relatively(D: Array, Vh: Array, u: float) -> bool:
    """The strategy that sweeps until every |d_pq| ≤ u·√|d_pp·d_qq|."""
    return any(_relative_sweep(D, Vh, u) == 0 for _ in range(MOST_SWEEPS))


@kernel
def _relative_sweep(D: Array, Vh: Array, u: float) -> int:
    rotations = 0
    for p in range(len(D) - 1):
        for q in range(p + 1, len(D)):
            if abs(D[p, q]) > u * math.sqrt(abs(D[p, p])) * math.sqrt(abs(D[q, q])):
                annihilate(D, Vh, p, q)
                rotations += 1
    return rotations
