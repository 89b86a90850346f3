import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from matassay import implementation

from .._common.arrays import Array
from .._common.kernel import kernel
from ._data import Jacobi
from ._reduction import from_eigenvalues, from_rule, from_spectra, from_update

_SOURCE = "Gragg and Harrod (1984)"
_WITH_WEIGHTS = f"{_SOURCE}, on the weights of de Boor and Golub (1978)"


@implementation("recurrence-from-rule", name="gragg-harrod", claim="relative", source=_SOURCE)
def gragg_harrod(nodes: ArrayLike, weights: ArrayLike) -> tuple[Array, Array, Any]:
    """``a, b, mu0`` of a discrete measure, by plane rotations: O(n²) time and O(n) memory.

    The nodes join one at a time, and the entry that each puts outside the band is chased down the
    matrix. This is the form with square roots, rebuilt from that outline. Its
    claim ``relative``, that tiny weights keep their influence, rests on tests and not on a proof.

    >>> a, b, mu0 = gragg_harrod([0, 5], [4, 1])
    >>> a.round(12), b.round(12), float(mu0)
    (array([1., 4.]), array([2.]), 5.0)
    """
    return from_rule(_rotations, nodes, weights)


@implementation("jacobi-from-spectra", name="gragg-harrod", source=_WITH_WEIGHTS)
def gragg_harrod_spectra(lam: ArrayLike, mu: ArrayLike) -> Jacobi:
    """The Jacobi matrix with eigenvalues `lam` whose leading block has the eigenvalues `mu`.

    It is `deboor_golub` with rotations in place of the recurrence, and is backward stable.

    >>> [part.round(12) for part in gragg_harrod_spectra([0, 5], [1])]
    [array([1., 4.]), array([2.])]
    """
    return from_spectra(_rotations, lam, mu)


@implementation("jacobi-from-update", name="gragg-harrod", source=_WITH_WEIGHTS)
def gragg_harrod_update(lam: ArrayLike, raised: ArrayLike) -> tuple[Array, Array, Any]:
    """``a, b, corner``: eigenvalues `lam`, which become `raised` when `corner` replaces a[-1].

    Rotations build the matrix from its last row upwards. It is backward stable.

    >>> [part.round(12).tolist() for part in gragg_harrod_update([-3, 2], [0, 5])]
    [[1.0, -2.0], [2.0], 4.0]
    """
    return from_update(_rotations, lam, raised)


@implementation("jacobi-persymmetric", name="gragg-harrod", source=_WITH_WEIGHTS)
def gragg_harrod_persymmetric(lam: ArrayLike) -> Jacobi:
    """The Jacobi matrix with eigenvalues `lam` that is symmetric about both its diagonals.

    Alternate eigenvalues pose a problem of half the order, as de Boor and Golub (1978, §3)
    mention. Rotations solve it, and the result is mirrored: it is backward stable.

    >>> [part.round(12) for part in gragg_harrod_persymmetric([1, 3, 5, 7])]
    [array([4., 4., 4., 4.]), array([1.73205081, 2.        , 1.73205081])]
    """
    return from_eigenvalues(_rotations, lam)


def _rotations(x: Array, q: Array) -> Jacobi:
    a, border = np.zeros_like(x), np.zeros_like(x)
    _chase(x, q, a, border)
    return a, border[1:]


@kernel
def _chase(x: Array, q: Array, a: Array, b: Array) -> None:
    """b[k] joins row k to the one above; b[0] joins it to the border that holds ‖q‖."""
    for m in range(len(x)):
        # The new row sinks past each old one. `above` and `bulge` join the finished row to those
        # two, and `between` joins them to each other.
        diagonal, above, bulge, between = x[m], q[m], b[0], 0.0
        for k in range(m):
            r = math.hypot(above, bulge)
            c, s = (above / r, bulge / r) if r > 0 else (1.0, 0.0)
            z = s * (a[k] - diagonal) + 2 * c * between
            a[k], diagonal = diagonal + s * z, a[k] - s * z
            b[k], above = r, c * z - between
            bulge, between = s * b[k + 1], c * b[k + 1]
        a[m], b[m] = diagonal, abs(above)
