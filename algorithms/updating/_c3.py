import math

import numpy as np
from numpy.typing import ArrayLike

from matassay import implementation

from .._common.arrays import Array
from .._common.kernel import kernel
from ._change import change, finished, require_update, solved, tail_lengths
from ._sweep import step_in_corner, sweep_choosing, sweep_given

_SOURCE = "Gill, Golub, Murray and Saunders (1974), Method C3"


@implementation("cholesky-update", name="chol-update-c3", requires={"update"}, source=_SOURCE)
def chol_update_c3(
    L: ArrayLike, z: ArrayLike, alpha: float = 1.0, *, overwrite: bool = False
) -> Array:
    """The Cholesky factor of L Lᴴ + αzzᴴ for α ≥ 0, by rotating √α·z into each column in turn.

    This is Method C3 of Gill, Golub, Murray and Saunders (1974), with rotations for their
    reflections. It is backward stable, and squares nothing. `chol_update_c1` explains `overwrite`.

    >>> chol_update_c3([[3, 0], [0, 1]], [4, 0])
    array([[5., 0.],
           [0., 1.]])
    """
    F, w, sign = change(L, z, alpha, overwrite)
    require_update(sign)
    return rotated_in(F, w)


@implementation("cholesky-update", name="chol-downdate-c3", requires={"downdate"}, source=_SOURCE)
def chol_downdate_c3(
    L: ArrayLike, z: ArrayLike, alpha: float = -1.0, *, overwrite: bool = False
) -> Array:
    """The Cholesky factor of L Lᴴ + αzzᴴ for α ≤ 0, by rotating √|α|·z out of the columns.

    With L p = √|α|·z, the rotations are those that gather p into √(1 − ‖p‖²): (16)–(18) of Gill,
    Golub, Murray and Saunders (1974), whose α is the magnitude. Raises `LinAlgError` unless
    ‖p‖ < 1, before L is touched.

    >>> chol_downdate_c3([[5, 0], [0, 1]], [4, 0]).round(12)
    array([[3., 0.],
           [0., 1.]])
    """
    F, w, _ = change(L, z, alpha, overwrite)
    if alpha > 0:
        raise ValueError("alpha must not be positive: this method only subtracts")
    rotate_out(F, *solved(F, w, -1))
    return finished(F)


def rotated_in(F: Array, w: Array) -> Array:
    """F, changed in place to a factor of F Fᴴ + wwᴴ."""
    sweep_choosing(F, w, _choose, 1.0, cheap=False)
    return finished(F)


def rotate_out(F: Array, p: Array, delta: float) -> None:
    """Apply to [F 0], from the last column, the rotations that gather (p, δ) into its end."""
    tails = tail_lengths(p, delta)
    lengths = np.where(tails[:-1] > 0, tails[:-1], 1)
    c, s = np.where(tails[:-1] > 0, tails[1:] / lengths, 1), p / lengths
    sweep_given(F, np.zeros_like(p), (c, -s.conj(), c, s), backward=True)


@kernel
def _choose(C: Array, w: Array, steps: Array, alpha: float, cheap: bool) -> float:
    for j in range(len(C)):
        length = math.hypot(C[j, j].real, abs(w[j]))
        c, s = (C[j, j].real / length, w[j] / length) if length != 0 else (1.0, w[j])
        steps[j, 0], steps[j, 1], steps[j, 2], steps[j, 3] = c, np.conj(s), c, -s
        C[j, j] = length
        step_in_corner(C, w, steps, j, cheap)
    return alpha
