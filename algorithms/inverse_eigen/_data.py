"""Accepting spectral data, and turning them into the weights of a discrete inner product."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._common.arrays import Array, floats, normalized

#: The diagonal and the off-diagonal.
Jacobi = tuple[Array, Array]


def real_vector(name: str, values: ArrayLike) -> Array:
    (array,) = floats(values)
    if array.ndim != 1 or array.dtype.kind == "c":
        raise ValueError(f"{name} must be a real vector")
    return array


def ascending(values: ArrayLike) -> tuple[Array, int]:
    """``x, e``: distinct ascending eigenvalues, as x·2^e with x of order 1."""
    x, e = normalized(real_vector("the eigenvalues", values))
    if not (np.diff(x) > 0).all():
        raise ValueError("the eigenvalues must be distinct and ascending")
    return x, e


def interlacing(lam: ArrayLike, mu: ArrayLike, fewer: int) -> tuple[Array, Array, int]:
    """Two spectra over a common 2^e, and e. The second has `fewer` values than the first."""
    lam, mu = real_vector("the first spectrum", lam), np.asarray(mu)
    if mu.shape != (len(lam) - fewer,):
        raise ValueError(f"the second spectrum has shape {mu.shape}, not ({len(lam) - fewer},)")
    merged = np.empty(len(lam) + len(mu), np.result_type(lam, mu) if len(mu) else lam.dtype)
    merged[::2], merged[1::2] = lam, mu
    merged, e = normalized(real_vector("the second spectrum", merged))
    if not (np.diff(merged) > 0).all():
        raise ValueError("the spectra must ascend and interlace strictly")
    return merged[::2].copy(), merged[1::2].copy(), e


def rule(nodes: ArrayLike, weights: ArrayLike) -> tuple[Array, Array, int]:
    """``x, w, e``: the nodes as x·2^e, and their weights."""
    x, w = floats(real_vector("the nodes", nodes), real_vector("the weights", weights))
    if x.shape != w.shape:
        raise ValueError(f"there are {len(x)} nodes, but {len(w)} weights")
    if len(np.unique(x)) < len(x) or not (w > 0).all():
        raise ValueError("the nodes must be distinct and the weights positive")
    x, e = normalized(x)
    return x, w, e


def rescaled(J: Jacobi, e: int) -> Jacobi:
    return np.ldexp(J[0], e), np.ldexp(J[1], e)


def reflected(J: Jacobi) -> Jacobi:
    """J turned about its second diagonal."""
    return J[0][::-1], J[1][::-1]


def raised_corner(a: Array, lam: Array, raised: Array) -> Any:
    """The last diagonal entry after the change, from the two traces."""
    return a[-1] + (raised - lam).sum()


def last_weights(lam: Array, mu: Array) -> Array:
    """p_(n−1)(λᵢ)/p_n′(λᵢ), equation (11): the squared last entries of the eigenvectors.

    Each μⱼ is paired with the λ beside it that is further from λᵢ, so every factor is below 1.
    """
    weights, index = np.ones_like(lam), np.arange(len(lam))
    for j in range(len(mu)):
        weights = weights * ((lam - mu[j]) / (lam - np.where(index > j, lam[j], lam[j + 1])))
    return weights


def reciprocal_products(x: Array, roots: Array) -> Array:
    """A multiple of 1/∏|xᵢ − r| over the roots r other than xᵢ itself.

    The exponents are kept apart, since the products themselves soon leave the range.
    """
    fractions, exponents = np.ones_like(x), np.zeros(len(x), int)
    for root in roots:
        fractions, gained = np.frexp(fractions * np.where(x == root, 1, abs(x - root)))
        exponents += gained
    return np.ldexp(1 / fractions, exponents.min() - exponents)
