import numpy as np
from numpy.typing import ArrayLike

from matassay import implementation

from .._common.arrays import Array
from .._common.kernel import kernel
from ._golub_welsch import eigenvector_rows
from ._recurrence import Recurrence

_U = 2.0**-53
#: Stands for a pivot of zero. Its reciprocal may be squared.
_LEAST_PIVOT = 2.0**-400


@implementation(
    "gauss-rule",
    name="twisted-christoffel",
    claim="relative",
    source="Golub and Welsch (1969), §2, with Christoffel's sum",
)
def twisted_christoffel(a: ArrayLike, b: ArrayLike, mu0: float) -> tuple[Array, Array]:
    """The Gauss rule of `golub_welsch`, with even the least weight to high relative accuracy.

    A weight is mu0/Σpₖ(x)², over the orthonormal polynomials at its node x. Their recurrence is
    unstable where they decay, so it is run from both ends, as ratios, to meet at the largest: a
    twisted factorization of J − xI. Products alone then give the first entry of the eigenvector,
    however small. The same factorization corrects the node by one Rayleigh quotient step.

    Weights found one by one have errors that do not cancel within a cluster, so a cluster is
    brought to the total that the QR iteration gave it, where that is the better known. It takes
    O(n²) time and O(n) memory.

    >>> nodes, weights = twisted_christoffel([0, 1], [1e-40], 1)
    >>> weights
    array([1.e+00, 1.e-80])
    """
    given = Recurrence.of(a, b, mu0)
    nodes, (first,) = eigenvector_rows(given.a, given.b, [0])
    corrected, roots, crowding = nodes.copy(), *np.empty((2, len(nodes)))
    _twist(given.a, given.b, nodes, corrected, roots, crowding, *np.empty((2, len(nodes))))
    # A node that rounding cannot tell from its neighbours keeps what the iteration gave.
    norm = abs(nodes).max() or 1.0
    uncertainty = np.minimum(_U * (1 + norm * crowding), 1)
    distinct = 10 * (len(nodes) + 4) * uncertainty < 1
    shares = np.where(distinct, roots, first) ** 2
    _match_cluster_totals(shares, np.where(distinct, uncertainty, 1), first**2, nodes / norm)
    return given.rule(np.where(distinct, corrected, nodes), shares)


def _match_cluster_totals(shares: Array, uncertainty: Array, from_qr: Array, nodes: Array) -> None:
    """From the tightest clusters outwards, move each share by about its relative uncertainty."""
    gaps = np.diff(nodes, prepend=-np.inf, append=np.inf)
    for width in 16.0 ** np.arange(-13, 2):
        edges = np.flatnonzero(gaps > width)
        starts, sizes = edges[:-1], np.diff(edges)
        total, doubt, target = np.add.reduceat([shares, shares * uncertainty, from_qr], starts, 1)
        isolation = np.minimum(gaps[starts], gaps[edges[1:]])
        # The iteration turns a cluster's invariant subspace by at most about this angle.
        turned = (len(nodes) + 4) * _U * (1 + 1 / isolation)
        trusted = doubt > turned * (np.sqrt(target) + turned)
        excess = np.divide(total - target, doubt, out=np.zeros(len(starts)), where=trusted)
        shares *= np.maximum(1 - np.repeat(excess, sizes) * uncertainty, 0)


@kernel
def _twist(
    a: Array,
    b: Array,
    nodes: Array,
    corrected: Array,
    roots: Array,
    crowding: Array,
    down: Array,
    up: Array,
) -> None:
    """For each node: a better one, its eigenvector's first entry, and Σ1/distance to the others.

    `down` and `up` are work space, for the ratios of neighbouring entries of the eigenvector.
    """
    n = len(a)
    for j in range(n):
        crowding[j] = 0.0
        for k in range(n):
            if k != j:
                crowding[j] += 1 / abs(nodes[j] - nodes[k])
        for _ in range(2):
            x = corrected[j]
            top, bottom = a[0] - x, a[n - 1] - x
            for k in range(n - 1):
                i = n - 2 - k
                down[k] = b[k] / (top if abs(top) > _LEAST_PIVOT else _LEAST_PIVOT)
                up[i] = b[i] / (bottom if abs(bottom) > _LEAST_PIVOT else _LEAST_PIVOT)
                top, bottom = a[k + 1] - x - b[k] * down[k], a[i] - x - b[i] * up[i]
            # The row of least defect has about the largest entry.
            middle, least = n - 1, top
            for k in range(n - 1):
                defect = a[k] - x - b[k] * up[k] - (b[k - 1] * down[k - 1] if k else 0.0)
                if abs(defect) < abs(least):
                    middle, least = k, defect
            entry, squares = 1.0, 1.0
            for k in range(middle, n - 1):
                entry *= up[k]
                squares += entry * entry
            entry = 1.0
            for k in range(middle - 1, -1, -1):
                entry *= down[k]
                squares += entry * entry
            corrected[j], roots[j] = x + least / squares, entry / squares**0.5
