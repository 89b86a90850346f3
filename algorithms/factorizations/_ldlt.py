import numpy as np
from numpy.typing import ArrayLike

from matassay import implementation

from .._common.arrays import Array
from .._common.cholesky import equilibrated, factor_by_blocks
from .._common.kernel import kernel
from .._common.vectors import vdot


def ldlt(A: ArrayLike) -> tuple[Array, Array]:
    """Unit lower triangular L and positive d with A = L diag(d) Lᴴ, without square roots.

    Schmid (1973), (24)–(26), shows the product and omits the recurrence, which is rebuilt:
    dᵢ = aᵢᵢ − Σ d_r|l_ir|² and l_ki = (a_ki − Σ d_r·l_kr·conj(l_ir))/dᵢ, summed over r < i.
    The sums are taken for 64 columns at a time, as matrix products.

    Raises `LinAlgError` at a pivot that is not positive.

    >>> L, d = ldlt([[4, 2], [2, 10]])
    >>> L[1], d
    (array([0.5, 1. ]), array([4., 9.]))
    """
    K, s = equilibrated(A)
    d = np.zeros_like(s)
    L = factor_by_blocks(K, lambda corner, start: _factor_in_place(corner, d[start:]), d)
    L *= s
    L /= s[:, None]
    return L, d / s / s


@implementation("cholesky", name="ldlt", source="Schmid (1973), §7")
def cholesky_from_ldlt(A: ArrayLike) -> Array:
    """Cholesky's factor as L·√d, from the root-free A = L diag(d) Lᴴ (Schmid 1973, (24)).

    >>> cholesky_from_ldlt([[4, 2], [2, 10]])[1]
    array([1., 3.])
    """
    L, d = ldlt(A)
    L *= np.sqrt(d)
    return L


@kernel
def _factor_in_place(L: Array, d: Array) -> int:
    """Returns 0, or the number of the first pivot that is not positive."""
    undivided = np.empty_like(L[0])
    for i in range(len(L)):
        for k in range(i):
            undivided[k] = L[i, k] - vdot(L[k, :k], undivided[:k])
            L[i, k] = undivided[k] / d[k]
        d[i] = (L[i, i] - vdot(L[i, :i], undivided[:i])).real
        if not d[i] > 0:
            return i + 1
        L[i, i], L[i, i + 1 :] = 1, 0
    return 0
