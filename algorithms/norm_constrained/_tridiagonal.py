import math
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from matassay import implementation

from .._common.arrays import Array
from .._common.bracketing import falling_root
from ._frame import SphereFit, fit_on_sphere


@implementation("norm-constrained-lsq", name="lsq-sphere-tridiagonal", source="Golub (1973), §6")
def lsq_sphere_tridiagonal(A: ArrayLike, b: ArrayLike, alpha: float) -> SphereFit:
    """The x with ‖x‖ = α that minimizes ‖b − A x‖, by interpolation on a determinant.

    Golub (1973), (6.15) and (6.16): the bidiagonal K with K u = uₙeₙ makes
    G(λ) = K((D + λI)² − u uᵀ)Kᵀ tridiagonal, and it is singular at the multiplier. The paper
    rebuilds G for each λ. This goes further, and takes G's pivots straight from K and D + λI, in
    the differential form of the qd algorithm: rounding G's entries would swamp the small terms
    when A is ill-conditioned. Raises `ValueError` unless 0 < α < ‖A⁺b‖.

    >>> lsq_sphere_tridiagonal([[1, 0], [0, 1]], [3, 4], 1).x.round(12)
    array([0.6, 0.8])
    """
    return fit_on_sphere(_root, A, b, alpha)


def _root(d: Array, u: Array, low: float) -> float:
    order = np.argsort(u, kind="stable")
    d, u = d[order], u[order]
    ratios = (u[:-1] / u[1:]).tolist()
    return falling_root(partial(_negated_determinant, d.tolist(), ratios, u[-1] ** 2), low, 1.0)


def _negated_determinant(
    d: list[float], ratios: list[float], corner: float, x: float
) -> tuple[float, int]:
    """−det G(x), as a fraction and a binary exponent."""
    # `own` is a pivot without the term that the next entry of D adds to it.
    own, fraction, exponent = (d[0] + x) ** 2, 1.0, 0
    for pole, ratio in zip(d[1:], ratios, strict=True):
        square = (pole + x) ** 2
        pivot = own + ratio**2 * square
        own *= square / pivot
        fraction, e = math.frexp(fraction * pivot)
        exponent += e
    return fraction * (corner - own), exponent
