"""All four problems, solved by an orthogonal reduction of a diagonal matrix.

A reduction takes nodes x and a vector q, and returns QᵀXQ in Jacobi form, where X = diag(x) and
the first column of Q is along q. The result is exact for X and q changed by rounding in norm,
which moves every given eigenvalue by no more than that.
"""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._common.arrays import Array, normalized
from . import _data
from ._data import Jacobi, last_weights, reflected, rescaled

Reduction = Callable[[Array, Array], Jacobi]


def from_rule(reduce: Reduction, nodes: ArrayLike, weights: ArrayLike) -> tuple[Array, Array, Any]:
    x, w, e = _data.rule(nodes, weights)
    return *rescaled(reduce(x, normalized(np.sqrt(w))[0]), e), w.sum()


def from_spectra(reduce: Reduction, lam: ArrayLike, mu: ArrayLike) -> Jacobi:
    lam, mu, e = _data.interlacing(lam, mu, fewer=1)
    return rescaled(reflected(reduce(lam, np.sqrt(last_weights(lam, mu)))), e)


def from_update(reduce: Reduction, lam: ArrayLike, raised: ArrayLike) -> tuple[Array, Array, Any]:
    lam, raised, e = _data.interlacing(lam, raised, fewer=0)
    # p_(n−1)(λᵢ) is a multiple of ∏(λᵢ − λ*ⱼ), which has one factor more than in (11).
    weights = last_weights(lam, raised[:-1]) * (raised[-1] - lam)
    a, b = reflected(reduce(lam, np.sqrt(weights)))
    return *rescaled((a, b), e), np.ldexp(_data.raised_corner(a, lam, raised), e)


def from_eigenvalues(reduce: Reduction, lam: ArrayLike) -> Jacobi:
    """The persymmetric matrix, from a problem of half the order.

    Its eigenvectors are alternately even and odd about the middle. For an odd order the two
    kinds belong to the leading half with and without the middle row; for an even order, to the
    leading half with its corner lowered and raised by the middle off-diagonal entry.
    """
    lam, e = _data.ascending(lam)
    first, second = lam[::2], lam[1::2]
    if len(lam) % 2:
        a, b = from_spectra(reduce, first, second)
        b[-1:] /= math.sqrt(2)
        return rescaled((np.append(a, a[-2::-1]), np.append(b, b[::-1])), e)
    a, b, _ = from_update(reduce, first, second)
    middle = (second - first).sum() / 2
    a[-1] += middle
    return rescaled((np.append(a, a[::-1]), np.concatenate([b, [middle], b[::-1]])), e)
