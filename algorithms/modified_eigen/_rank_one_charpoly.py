import math

import numpy as np
from numpy.typing import ArrayLike

from matassay import implementation

from .._common.arrays import Array
from .._common.bracketing import falling_root
from .._common.kernel import kernel
from ._rank_one import modified_eigenpairs, orthogonal_pairs


@implementation("rank-one-eig", name="rank-one-charpoly", source="Golub (1973), §5")
def rank_one_charpoly(d: ArrayLike, u: ArrayLike, sigma: float) -> tuple[Array, Array]:
    """The eigenpairs of diag(d) + σ u uᴴ, from its characteristic polynomial: Golub (1973), (5.1).

    The recurrence is rebuilt from that definition: φₖ = (dₖ − λ)φₖ₋₁ + σ|uₖ|²ψₖ₋₁ and
    ψₖ = (dₖ − λ)ψₖ₋₁, from φ₀ = ψ₀ = 1. It is rescaled as it runs, or d = 1, ..., 200 would
    overflow it. Brent's method finds each root between its interlacing bounds, as an offset from
    the nearer one. Deflation and the vectors are those of `rank_one_secular`.

    >>> rank_one_charpoly([0, 3], [1, 1], 2)[0].round(12)
    array([1., 6.])
    """
    return modified_eigenpairs(_solve, d, u, sigma)


def _solve(d: Array, z: Array) -> tuple[Array, Array]:
    origins, offsets = np.array([_root(d, z * z, j) for j in range(len(d))]).T
    return orthogonal_pairs(d, origins, offsets)


def _root(d: Array, weights: Array, j: int) -> tuple[float, float]:
    poles, sign = d - d[j], (-1) ** j

    def falling(offset: float) -> tuple[float, int]:
        fraction, exponent = _polynomial(poles, weights, offset)
        return sign * fraction, exponent

    if j == len(d) - 1:
        return d[j], falling_root(falling, 0.0, weights.sum())
    half = poles[j + 1] / 2
    if falling(half)[0] <= 0:
        return d[j], falling_root(falling, 0.0, half)
    poles = d - d[j + 1]
    return d[j + 1], falling_root(falling, -half, 0.0)


@kernel
def _polynomial(d: Array, weights: Array, x: float) -> tuple[float, int]:
    """φₙ(x), as a fraction and a binary exponent."""
    phi, psi, exponent = 1.0, 1.0, 0
    for k in range(len(d)):
        phi, psi = (d[k] - x) * phi + weights[k] * psi, (d[k] - x) * psi
        if not 1e-50 < abs(phi) + abs(psi) < 1e50:
            e = math.frexp(abs(phi) + abs(psi))[1]
            phi, psi, exponent = math.ldexp(phi, -e), math.ldexp(psi, -e), exponent + e
    fraction, e = math.frexp(phi)
    return fraction, exponent + e
