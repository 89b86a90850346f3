import numpy as np
from numpy.typing import ArrayLike

from .._common.arrays import Array, floats
from .._common.kernel import kernel
from ._change import change, finished
from ._sweep import step_in_corner, sweep_choosing


def ldl_update(L: ArrayLike, d: ArrayLike, z: ArrayLike, alpha: float = 1.0) -> tuple[Array, Array]:
    """``L̄, d̄``: the factors of L diag(d) Lᴴ + αzzᴴ, for unit lower triangular L and positive d.

    This is Method C1 of Gill, Golub, Murray and Saunders (1974) on the paper's own factors. It
    adds in Gill and Murray's form and subtracts in the cheap one, so that neither cancels.
    Raises `LinAlgError` if a new pivot is not positive.

    >>> L, d = ldl_update([[1, 0], [0, 1]], [1, 1], [1, 1])
    >>> L[1], d
    (array([0.5, 1. ]), array([2. , 1.5]))
    """
    pivots, vector = floats(d, z)
    F = change(L, vector, alpha, overwrite=False)[0]
    if pivots.shape != vector.shape or pivots.imag.any() or not (pivots.real > 0).all():
        raise ValueError(f"d must hold {len(F)} positive numbers")
    if (F.diagonal() != 1).any():
        raise ValueError("the factor must have a unit diagonal")
    # The sweep finds d in the place of that diagonal.
    np.fill_diagonal(F, pivots)
    sweep_choosing(F, vector.astype(F.dtype), _choose, float(alpha), cheap=alpha < 0)
    pivots = finished(F).diagonal().real.copy()
    np.fill_diagonal(F, 1)
    return F, pivots


@kernel
def _choose(C: Array, w: Array, steps: Array, alpha: float, cheap: bool) -> float:
    for j in range(len(C)):
        p, old = w[j], C[j, j].real
        C[j, j] = new = old + alpha * abs(p) * abs(p)
        steps[j, 0], steps[j, 1] = 1 if cheap else old / new, alpha * np.conj(p) / new
        steps[j, 2], steps[j, 3] = 1, -p
        alpha *= old / new
        step_in_corner(C, w, steps, j, cheap)
    return alpha
