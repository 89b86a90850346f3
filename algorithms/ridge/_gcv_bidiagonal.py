import math

import numpy as np
from numpy.typing import ArrayLike

from matassay import implementation

from .._common.arrays import Array
from .._common.householder import HouseholderQR
from .._common.kernel import kernel
from ..svd._bidiagonal import Bidiagonalization
from ._regression import Bounds, Choice, Regression


@implementation("ridge-gcv", name="gcv-bidiagonal", source="Eldén (1984)")
def gcv_bidiagonal(X: ArrayLike, y: ArrayLike, *, bounds: Bounds) -> Choice:
    """`gcv_svd` without the SVD: after Eldén, X is only reduced to a bidiagonal B.

    Each value of V then costs O(min(n, p)). The recurrences are rebuilt for
    I − A = nλ(BBᵀ + nλI)⁻¹, whose trace is a sum of positive terms however small λ is.

    >>> lam, beta, score = gcv_bidiagonal([[1], [1], [1], [1]], [1, 3, 1, 3], bounds=(1e-6, 1e2))
    >>> round(lam, 5), beta.round(5), round(score, 5)
    (0.09091, array([1.83333]), 1.72973)
    """
    fit = _Bidiagonal(X, y)
    return fit.choose(fit.criterion, bounds)


class _Bidiagonal(Regression):
    """X = U B Vᵀ, with B square and lower bidiagonal."""

    def __init__(self, X: ArrayLike, y: ArrayLike) -> None:
        super().__init__(X, y)
        tall = self.n > self.p
        reduced = Bidiagonalization(self.X if tall else self.X.T)
        parts = [reduced.diagonal, reduced.superdiagonal]
        Ut, self._Vt = reduced.right_vectors(), reduced.left_vectors()
        if tall:
            # Taking rows and columns in reverse order turns upper bidiagonal into lower.
            Ut, self._Vt, parts = self._Vt[::-1], Ut[::-1], [part[::-1] for part in parts]
        self._diagonal, self._below = parts[0].copy(), np.append(parts[1], 0)
        self._z, rest = Ut @ self.y, self.outside(Ut.T)
        self._least_rss = rest @ rest

    def criterion(self, mu: Array) -> Array:
        rss, trace = _rss_and_trace(self._diagonal, self._below, self._z, mu)
        return self.n * (rss + self._least_rss) / (trace + (self.n - len(self._z))) ** 2

    def coefficients(self, mu: float) -> Array:
        B, order = np.diag(self._diagonal) + np.diag(self._below[:-1], -1), len(self._z)
        stacked = HouseholderQR(np.vstack([B, math.sqrt(mu) * np.eye(order)]))
        return stacked.solve(np.append(self._z, np.zeros(order))[:, None])[:, 0] @ self._Vt


@kernel
def _rss_and_trace(
    diagonal: Array, below: Array, z: Array, penalties: Array
) -> tuple[Array, Array]:
    """‖M z‖² and trace M for each μ, where M = μ(RᵀR)⁻¹ and rotations take [Bᵀ; √μ I] to R."""
    order = len(z)
    rss, trace = np.zeros(len(penalties)), np.zeros(len(penalties))
    on, above, halfway = np.empty(order), np.empty(order), np.empty(order)
    for k, mu in enumerate(penalties):
        fill, carried = mu, 0.0
        for i in range(order):
            on[i] = math.sqrt(diagonal[i] ** 2 + fill)
            above[i] = diagonal[i] * below[i] / on[i]
            fill = mu + fill * (below[i] / on[i]) ** 2
            halfway[i] = (z[i] - carried) / on[i]
            carried = above[i] * halfway[i]
        residual, row_square = 0.0, 0.0
        for i in range(order - 1, -1, -1):
            residual = (mu * halfway[i] - above[i] * residual) / on[i]
            row_square = (mu + above[i] ** 2 * row_square) / on[i] ** 2
            rss[k] += residual**2
            trace[k] += row_square
    return rss, trace
