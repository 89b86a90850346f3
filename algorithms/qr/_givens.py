import math

import numpy as np
from numpy.typing import ArrayLike

from matassay import implementation

from .._common.arrays import Array, matrix, normalized, times_power_of_two
from .._common.kernel import kernel
from .._common.vectors import rotate


@implementation("qr", name="givens-qr", source="Golub (1965), §2")
def givens_qr(A: ArrayLike) -> tuple[Array, Array]:
    """``Q, R``: the thin QR factorization, by plane rotations.

    Golub (1965, §2) only mentions the method. Here each diagonal entry annihilates those below
    it in turn, and an entry that is already zero costs nothing.

    >>> Q, R = givens_qr([[3, 1], [4, 3]])
    >>> R
    array([[5., 3.],
           [0., 1.]])
    """
    M, e = normalized(matrix(A))
    steps = min(M.shape)
    cosines, sines = rotate_to_triangle(M, steps)
    Q = np.eye(len(M), steps, dtype=M.dtype)
    _undo(Q, cosines, sines)
    return Q, times_power_of_two(M[:steps], e)


def rotate_to_triangle(M: Array, steps: int) -> tuple[Array, Array]:
    """Clear the first `steps` columns of M below the diagonal, in place. Returns the rotations."""
    cosines, sines = np.ones((steps, len(M)), M.real.dtype), np.zeros((steps, len(M)), M.dtype)
    _annihilate(M, cosines, sines)
    return cosines, sines


@kernel
def _annihilate(M: Array, cosines: Array, sines: Array) -> None:
    for k in range(len(cosines)):
        for i in range(k + 1, len(M)):
            if M[i, k] == 0:
                continue
            # Dividing by the larger entry first keeps c² + s² = 1 for subnormal entries too.
            larger = max(abs(M[k, k]), abs(M[i, k]))
            a, b = M[k, k] / larger, M[i, k] / larger
            length = math.hypot(abs(a), abs(b))
            sign = a / abs(a) if a != 0 else a + 1
            cosines[k, i], sines[k, i] = abs(a) / length, sign * np.conj(b) / length
            rotate(M[k, k:], M[i, k:], cosines[k, i], sines[k, i])
            M[i, k] = 0


@kernel
def _undo(Q: Array, cosines: Array, sines: Array) -> None:
    """Apply the inverse rotations, last first, to leading columns of the identity."""
    for k in range(len(cosines) - 1, -1, -1):
        for i in range(len(Q) - 1, k, -1):
            if sines[k, i] != 0:
                rotate(Q[k, k:], Q[i, k:], cosines[k, i], -sines[k, i])
