import math

import numpy as np
from numpy.linalg import LinAlgError
from numpy.typing import ArrayLike
from scipy.linalg import lapack

from matassay import implementation

from .._common.arrays import Array
from .._common.bracketing import falling_root
from .._common.kernel import kernel
from ._rank_one import EPS, modified_eigenpairs

_INVERSE_STEPS = 3


@implementation("rank-one-eig", name="rank-one-tridiagonal-pencil", source="Golub (1973), §5")
def rank_one_tridiagonal_pencil(d: ArrayLike, u: ArrayLike, sigma: float) -> tuple[Array, Array]:
    """The eigenpairs of diag(d) + σ u uᴴ, from a tridiagonal pencil: Golub (1973), (5.2) to (5.4).

    With |u| ascending, the unit bidiagonal K with superdiagonal −uᵢ/uᵢ₊₁ has K u = uₙeₙ, so
    K(D + σ u uᴴ)Kᴴ and K Kᴴ are both tridiagonal. Interpolation on the determinant finds each
    eigenvalue, and inverse iteration its vector. As the paper advises, that is kept orthogonal
    to all earlier ones, which takes O(n³) operations. Deflation is that of `rank_one_secular`.

    κ(K Kᴴ) grows like n² where the |uᵢ| are equal, and the errors grow with it.

    >>> rank_one_tridiagonal_pencil([0, 3], [1, 1], 2)[0].round(12)
    array([1., 6.])
    """
    return modified_eigenpairs(_solve, d, u, sigma)


class _Pencil:
    """K(D − λI + z zᵀ)Kᵀ for ascending z."""

    def __init__(self, d: Array, z: Array) -> None:
        self.d, self.r, self.corner = d, -z[:-1] / z[1:], z[-1] ** 2
        self.accuracy = EPS * max(abs(d).max(), z @ z)

    def eigenvalue(self, j: int, low: float, high: float) -> float:
        def falling(x: float) -> tuple[float, int]:
            # The count of eigenvalues below x gives a sign that no neighbouring root upsets.
            fraction, exponent, below = _determinant(self.d, self.r, self.corner, x)
            return fraction if below <= j else -fraction, exponent

        return falling_root(falling, low, high, self.accuracy / 8)

    def eigenvector(self, value: float, x: Array, earlier: Array) -> Array:
        """Inverse iteration from x, on Kᵀy: there the vectors are orthogonal in the plain sense."""
        shifted, r = self.d - value, self.r
        bands = np.zeros((4, len(x)))
        bands[1, 1:] = bands[3, :-1] = r * shifted[1:]
        bands[2] = shifted + np.append(r * r * shifted[1:], self.corner)
        factors, rows, _ = lapack.dgbtrf(bands, 1, 1)
        pivots = factors[2]
        pivots[:] = np.copysign(np.maximum(abs(pivots), EPS * self.accuracy), pivots)
        x = _orthonormalized(x, earlier)
        for _ in range(_INVERSE_STEPS):
            x[:-1] += r * x[1:]
            x, _ = lapack.dgbtrs(factors, 1, 1, x, rows)
            x[1:] += r * x[:-1]
            x = _orthonormalized(x, earlier)
        return x


def _solve(d: Array, z: Array) -> tuple[Array, Array]:
    order = np.argsort(z, kind="stable")
    pencil, bounds = _Pencil(d[order], z[order]), np.append(d, d[-1] + z @ z)
    values = np.array([pencil.eigenvalue(j, *bounds[j : j + 2]) for j in range(len(d))])
    rows = np.random.default_rng(0).standard_normal((len(d), len(d)))
    for j, value in enumerate(values):
        rows[j] = pencil.eigenvector(value, rows[j], rows[:j])
    if not np.isfinite(rows).all():
        raise LinAlgError("inverse iteration broke down")
    return values, rows[:, np.argsort(order)]


def _orthonormalized(x: Array, earlier: Array) -> Array:
    # Twice, because the first pass may cancel nearly all of x.
    for _ in range(2):
        x = x - (earlier @ x) @ earlier
    return x / math.sqrt(x @ x)


@kernel
def _determinant(d: Array, r: Array, corner: float, x: float) -> tuple[float, int, int]:
    """The determinant's magnitude as a fraction and an exponent, and its negative pivots."""
    fraction, exponent, negative, carried = 1.0, 0, 0, 0.0
    for i in range(len(d)):
        beside = r[i] * (d[i + 1] - x) if i < len(r) else 0.0
        pivot = (d[i] - x) + (r[i] * beside if i < len(r) else corner) - carried
        if abs(pivot) < 1e-150:
            pivot = -1e-150
        carried = beside * beside / pivot
        negative += pivot < 0
        fraction, e = math.frexp(fraction * abs(pivot))
        exponent += e
    return fraction, exponent, negative
