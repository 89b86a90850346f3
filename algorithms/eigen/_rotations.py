"""What the variants of Jacobi's eigenvalue method share. They differ in choosing pivots."""

import math
from collections.abc import Callable

import numpy as np
from numpy.linalg import LinAlgError
from numpy.typing import ArrayLike

from .._common.arrays import Array, matrix, normalized, require_hermitian, unit_roundoff
from .._common.kernel import kernel
from .._common.vectors import rotate

#: Convergence is quadratic after a few sweeps; graded matrices can take some tens.
MOST_SWEEPS = 100


def diagonalize(
    A: ArrayLike, strategy: Callable[[Array, Array, float], bool]
) -> tuple[Array, Array]:
    """Sorted eigenpairs from ``strategy(D, Vh, u)``, which rotates and says if it converged."""
    D, e = normalized(matrix(A))
    require_hermitian(D)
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
