import numpy as np
from numpy.typing import ArrayLike

from matassay import implementation

from .._common.arrays import Array, floats
from ._c3 import chol_downdate_c3, chol_update_c3


@implementation(
    "cholesky-sequence",
    name="chol-sequence-c3",
    source="Gill, Golub, Murray and Saunders (1974), Method C3",
)
def chol_sequence(L: ArrayLike, Z: ArrayLike, alphas: ArrayLike) -> Array:
    """The Cholesky factor after adding αₖzₖzₖᴴ for each row zₖ of Z in turn.

    Each change is made in place by `chol_update_c3` or `chol_downdate_c3` (Gill, Golub, Murray
    and Saunders 1974, Method C3). Raises `LinAlgError` if a matrix on the way is not definite.

    >>> chol_sequence([[3]], [[4], [3]], [1, -1]).round(12)
    array([[4.]])
    """
    F, rows = floats(L, Z)
    (weights,) = floats(alphas)
    if rows.ndim != 2 or weights.shape != (len(rows),) or weights.imag.any():
        raise ValueError("Z must have a row for each of the alphas, and those must be real")
    F = np.array(F, order="F")
    for z, alpha in zip(rows, weights.real.tolist(), strict=True):
        F = (chol_downdate_c3 if alpha < 0 else chol_update_c3)(F, z, alpha, overwrite=True)
    return F
