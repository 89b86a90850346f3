import numpy as np
from numpy.typing import ArrayLike

from matassay import implementation

from .._common.arrays import Array, floats, normalized, times_power_of_two, unit_roundoff
from .._common.householder import make_reflector, reflect
from .._common.kernel import kernel
from .._common.triangular import substitute
from .._common.vectors import norm, swap, vdot


@implementation("stagewise-regression", name="stagewise-qr", source="Golub (1965), §3")
def stagewise_qr(A: ArrayLike, b: ArrayLike, *, tol: float = 1e-6) -> tuple[Array, Array, Array]:
    """``x, order, residual_norms``: fit b by columns of A, taking the most useful one first.

    Each Householder step takes the column with the largest tⱼ²/sⱼ, which lowers ‖r‖² most
    (Golub 1965, §3), until that gain is at most (tol·‖b‖)². `residual_norms` holds ‖r‖ after each
    step, and x is zero outside `order`.

    The paper downdates sⱼ and tⱼ. Cancellation would then spoil the late choices, so here they
    are summed afresh. A column that the chosen ones span, up to rounding, is never taken.

    >>> x, order, norms = stagewise_qr([[1, 0, 1], [0, 1, 1], [0, 0, 1], [0, 0, 1]], [2, 3, 2, 2])
    >>> x, order, norms.round(3)
    (array([0., 1., 2.]), array([2, 1]), array([0.866, 0.   ]))
    """
    A, b = floats(A, b)
    if A.ndim != 2 or b.shape != A.shape[:1]:
        raise ValueError(f"a matrix of shape {A.shape} and a right side of {b.shape} do not match")
    if not tol >= 0:
        raise ValueError(f"tol must not be negative, but is {tol}")
    balanced, powers = zip(*map(normalized, A.T), strict=True)
    columns, (c, of_b) = np.array(balanced), normalized(b)
    order, norms = np.arange(len(columns)), np.zeros(len(columns), c.real.dtype)
    noise = 4 * max(A.shape) * unit_roundoff(A) * np.linalg.norm(columns, axis=1).astype(float)
    k = _select(columns, c, order, norms, noise, tol * norm(c))
    x = np.zeros(len(columns), A.dtype)
    if k:
        x[order[:k]] = substitute(columns[:k, :k].T, c[:k], lower=False)
    for j in order[:k]:
        x[j : j + 1] = times_power_of_two(x[j : j + 1], of_b - powers[j])
    return x, order[:k], np.ldexp(norms[:k], of_b)


@kernel
def _select(
    columns: Array, c: Array, order: Array, norms: Array, noise: Array, floor: float
) -> int:
    """Reduce the rows of `columns`, and c with them. Returns the number of steps taken."""
    n, m = columns.shape
    for k in range(min(m, n)):
        best, most = -1, floor
        for j in range(k, n):
            length = norm(columns[j, k:])
            if length > noise[order[j]]:
                gain = abs(vdot(columns[j, k:], c[k:])) / length
                if gain > most:
                    best, most = j, gain
        if best < 0:
            return k
        swap(columns[k], columns[best])
        order[k], order[best] = order[best], order[k]
        tau = make_reflector(columns[k, k:])
        for j in range(k + 1, n):
            reflect(columns[k, k:], tau, columns[j, k:])
        reflect(columns[k, k:], tau, c[k:])
        norms[k] = norm(c[k + 1 :])
    return min(m, n)
