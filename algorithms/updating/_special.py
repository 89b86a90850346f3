"""A chain of rotations, applied as one special Hessenberg matrix."""

import numpy as np

from .._common.arrays import Array
from .._common.kernel import kernel
from ._chains import Chain

#: The product is split before the sines have shrunk the running row's scale below this.
_LEAST_SCALE = 2.0**-10


def turn_basis_specially(chain: Chain, Qt: Array) -> None:
    """`Chain.turn_basis`, in three products for each entry in place of four."""
    if len(chain.cosines):
        _recur(Qt, chain.cosines, chain.sines.conj(), chain.first, chain.upward)


@kernel
def _recur(B: Array, cosines: Array, sines: Array, first: int, upward: bool) -> None:
    """Lemmas I and III: the row that is passed along the chain is held as scale·w."""
    count, direction = len(cosines), -1 if upward else 1
    j = first + count if upward else first
    w, scale = B[j].copy(), B.dtype.type(1)
    for step in range(count):
        k = count - 1 - step if upward else step
        c, s = cosines[k], sines[k] if upward else -np.conj(sines[k])
        done, row = B[j], B[j + direction]
        beta, gamma = c * scale, -np.conj(s)
        scale *= s
        if abs(scale) >= _LEAST_SCALE:
            p = c / scale
            for i in range(len(w)):
                done[i], w[i] = gamma * row[i] + beta * w[i], w[i] + p * row[i]
        else:
            for i in range(len(w)):
                done[i], w[i] = gamma * row[i] + beta * w[i], scale * w[i] + c * row[i]
            scale = B.dtype.type(1)
        j += direction
    for i in range(len(w)):
        B[j, i] = scale * w[i]
