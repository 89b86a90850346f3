from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from matassay import implementation

from .._common.arrays import Array
from .._common.householder import make_reflector
from ._data import Jacobi
from ._reduction import from_rule, from_spectra

_SOURCE = "Householder's reduction, on the inner product of de Boor and Golub (1978)"


@implementation("recurrence-from-rule", name="householder-bordered", source=_SOURCE)
def householder_recurrence(nodes: ArrayLike, weights: ArrayLike) -> tuple[Array, Array, Any]:
    """``a, b, mu0`` of a discrete measure, by reducing diag(nodes) bordered by √weights.

    It takes O(n³) time and O(n²) memory. It is stable in norm, which does not protect a weight
    far below the others: `gragg_harrod` does, and is faster.

    >>> [part.round(12).tolist() for part in householder_recurrence([0, 5], [4, 1])]
    [[1.0, 4.0], [2.0], 5.0]
    """
    return from_rule(_reflections, nodes, weights)


@implementation("jacobi-from-spectra", name="householder-bordered", source=_SOURCE)
def householder_spectra(lam: ArrayLike, mu: ArrayLike) -> Jacobi:
    """The Jacobi matrix with eigenvalues `lam` whose leading block has the eigenvalues `mu`.

    It is `deboor_golub` with reflections in place of the recurrence, and is backward stable.

    >>> [part.round(12) for part in householder_spectra([0, 5], [1])]
    [array([1., 4.]), array([2.])]
    """
    return from_spectra(_reflections, lam, mu)


def _reflections(x: Array, q: Array) -> Jacobi:
    a, b = np.empty_like(x), np.empty_like(x)
    rest, v = np.diag(x), q.copy()
    for k in range(len(x)):
        tau = make_reflector(v)
        b[k], v[0] = abs(v[0]), 1
        p = tau * (rest @ v)
        p -= tau / 2 * (p @ v) * v
        rest -= np.stack([v, p], axis=1) @ np.stack([p, v])
        a[k], v, rest = rest[0, 0], rest[0, 1:].copy(), rest[1:, 1:]
    return a, b[1:]
