import math

import numpy as np
from numpy.typing import ArrayLike

from matassay import implementation

from .._common.arrays import Array
from .._common.kernel import kernel
from ._change import change, finished, require_update


@implementation(
    "cholesky-update",
    name="givens-three-multiply",
    requires={"update"},
    source="Gill, Golub, Murray and Saunders (1974), (7)",
)
def givens_three_multiply(L: ArrayLike, z: ArrayLike, alpha: float = 1.0) -> Array:
    """`chol_update_c3`, with three products for each pair of entries in place of four.

    The reflection [[c, s], [s, −c]] is applied as ȳ₁ = c·y₁ + s·y₂ and ȳ₂ = μ(y₁ + ȳ₁) − y₂,
    where μ = s/(1 + c): Gill, Golub, Murray and Saunders (1974), (7).

    >>> givens_three_multiply([[3, 0], [0, 1]], [4, 0])
    array([[5., 0.],
           [0., 1.]])
    """
    F, w, sign = change(L, z, alpha, overwrite=False)
    require_update(sign)
    columns = np.ascontiguousarray(F.T)
    _reflect(columns, w)
    return finished(columns.T)


@kernel
def _reflect(columns: Array, w: Array) -> None:
    for j in range(len(w)):
        pivot = columns[j, j].real
        columns[j, j] = length = math.hypot(pivot, abs(w[j]))
        c, s = pivot / length, w[j] / length
        mu, column, tail = s / (1 + c), columns[j, j + 1 :], w[j + 1 :]
        for i in range(len(tail)):
            new = c * column[i] + np.conj(s) * tail[i]
            column[i], tail[i] = new, mu * (column[i] + new) - tail[i]
