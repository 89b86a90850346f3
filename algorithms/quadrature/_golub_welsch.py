import math

import numpy as np
from numpy.linalg import LinAlgError
from numpy.typing import ArrayLike

from matassay import implementation

from .._common.arrays import Array
from .._common.kernel import kernel
from ._recurrence import Recurrence

_UNIT_ROUNDOFF = 2.0**-53
_MOST_SWEEPS_PER_NODE = 30


@implementation("gauss-rule", name="golub-welsch", source="Golub and Welsch (1969), §2 and §3")
def golub_welsch(a: ArrayLike, b: ArrayLike, mu0: float) -> tuple[Array, Array]:
    """The nodes, ascending, and the weights of the Gauss rule of a recurrence.

    The Jacobi matrix J has the diagonal `a` and the off-diagonal `b`, and the measure has the
    mass `mu0`. The nodes are the eigenvalues of J, and a weight is mu0 times the squared first
    component of the unit eigenvector: Golub and Welsch (1969, §2). The QR iteration of their §3
    carries only those components, so it takes O(n²) time and O(n) memory. A tiny weight is
    accurate only against mu0.

    The shifts of §5 seek the greatest node first. Here every sweep takes Wilkinson's shift, which
    always converges, at the end of J with the smaller diagonal entry. The work is done in double
    precision, whatever the dtype.

    >>> nodes, weights = golub_welsch([0, 0], [3**-0.5], 2)
    >>> nodes * 3**0.5, weights
    (array([-1.,  1.]), array([1., 1.]))
    """
    recurrence = Recurrence.of(a, b, mu0)
    nodes, (first,) = eigenvector_rows(recurrence.a, recurrence.b, [0])
    return recurrence.rule(nodes, first**2)


def eigenvector_rows(a: Array, b: Array, rows: list[int]) -> tuple[Array, Array]:
    """The eigenvalues, ascending, and some rows of the eigenvector matrix.

    The entries must be doubles whose squares are far from overflow, and the largest from underflow.
    """
    # Small entries of the eigenvectors fare better if the iteration deflates at the small end.
    if abs(a[-1]) > abs(a[0]):
        return eigenvector_rows(a[::-1], b[::-1], [len(a) - 1 - row for row in rows])
    values, carried = np.array(a, float), np.zeros((len(a), len(rows)))
    carried[rows, range(len(rows))] = 1
    negligible = _UNIT_ROUNDOFF * max(abs(a).max(), abs(b).max(initial=0))
    if not _diagonalize(values, np.array(b, float), carried, negligible):
        raise LinAlgError("the QR iteration did not converge")
    order = np.argsort(values, kind="stable")
    return values[order], carried[order].T


@kernel
def _diagonalize(a: Array, b: Array, carried: Array, negligible: float) -> bool:
    """Implicit QR in place, with each rotation applied to `carried`. Says if it converged."""
    last = len(a) - 1
    for _ in range(_MOST_SWEEPS_PER_NODE * len(a)):
        while last > 0 and abs(b[last - 1]) <= negligible:
            last -= 1
        if last == 0:
            return True
        first = last - 1
        while first > 0 and abs(b[first - 1]) > negligible:
            first -= 1
        half, corner = (a[last - 1] - a[last]) / 2, b[last - 1] ** 2
        shift = a[last] - corner / (half + math.copysign(math.sqrt(half**2 + corner), half))
        # Each rotation turns (x, bulge) into (r, 0).
        x, bulge = a[first] - shift, b[first]
        diagonal, beside = a[first], b[first]
        for k in range(first, last):
            r = math.sqrt(x * x + bulge * bulge)
            c, s = (x / r, bulge / r) if r > 0 else (1.0, 0.0)
            if k > first:
                b[k - 1] = r
            t = (a[k + 1] - diagonal) * s + 2 * beside * c
            a[k], diagonal = diagonal + s * t, a[k + 1] - s * t
            x = c * t - beside
            if k + 1 < last:
                bulge, beside = s * b[k + 1], c * b[k + 1]
            for j in range(carried.shape[1]):
                upper, lower = carried[k, j], carried[k + 1, j]
                carried[k, j], carried[k + 1, j] = c * upper + s * lower, c * lower - s * upper
        a[last], b[last - 1] = diagonal, x
    return False
