"""A regression scaled to order 1, its spectral form, and the search for a ridge parameter."""

import math
from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from .._common.arrays import Array, floats, normalized

#: ``lam, beta, score``
Choice = tuple[float, Array, float]
Bounds = tuple[float, float]

#: A filter factor takes several units of ln λ to switch, so no basin is narrower than this.
_SCAN_STEP = 0.1
_ZOOM = np.linspace(-1, 1, 17)
_ZOOMS = 8
_MOST_BASINS = 8


class Regression:
    """X and y in double precision, scaled by powers of two. The penalty nλ is called μ."""

    def __init__(self, X: ArrayLike, y: ArrayLike) -> None:
        X, y = floats(X, y)
        if X.ndim != 2 or y.shape != X.shape[:1] or X.dtype.kind == "c":
            raise ValueError("X must be a real matrix, and y a vector with an entry for each row")
        self.n, self.p = X.shape
        #: A singular value below this fraction of the largest is taken for zero.
        self.cutoff = max(X.shape) * float(np.finfo(X.dtype).eps)
        self.X, self._of_X = normalized(X.astype(float))
        self.y, self._of_y = normalized(y.astype(float))

    def penalty(self, lam: float) -> float:
        if not 0 < lam < math.inf:
            raise ValueError(f"a ridge parameter must be positive and finite, not {lam}")
        with np.errstate(over="ignore"):
            mu = self.n * float(np.ldexp(float(lam), -2 * self._of_X))
        if not 1e-140 < mu < 1e140:
            raise ValueError(f"the ridge parameter {lam} is out of all proportion to X")
        return mu

    def unscaled(self, beta: Array) -> Array:
        return np.ldexp(beta, self._of_y - self._of_X)

    def unscaled_score(self, score: float) -> float:
        return float(np.ldexp(score, 2 * self._of_y))

    def outside(self, U: Array) -> Array:
        """The part of y outside the range of U. Subtracting squared norms would cancel."""
        return self.y - U @ (self.y @ U) if U.shape[1] < self.n else np.zeros(self.n)

    def coefficients(self, mu: float) -> Array:
        raise NotImplementedError

    def choose(self, criterion: Callable[[Array], Array], bounds: Bounds) -> Choice:
        """Minimize a function of an array of μ: scan ln μ, then narrow down the lowest basins."""
        low, high = (math.log(self.penalty(lam)) for lam in bounds)
        if low > high:
            raise ValueError(f"the bounds {bounds} are in the wrong order")
        scan = np.linspace(low, high, math.ceil((high - low) / _SCAN_STEP) + 1)
        values = criterion(np.exp(scan))
        walled = np.concatenate([[np.inf], values, [np.inf]])
        basins = np.flatnonzero((values <= walled[:-2]) & (values <= walled[2:]))
        centres = scan[basins[np.argsort(values[basins])[:_MOST_BASINS]]]
        for zoom in range(_ZOOMS):
            trials = np.clip(centres[:, None] + _ZOOM * _SCAN_STEP / 8**zoom, low, high)
            values = criterion(np.exp(trials.ravel())).reshape(trials.shape)
            centres = trials[np.arange(len(trials)), values.argmin(axis=1)]
        best = centres[values.min(axis=1).argmin()]
        lam = math.ldexp(math.exp(best) / self.n, 2 * self._of_X)
        lam = float(
            bounds[0] if best == low else bounds[1] if best == high else np.clip(lam, *bounds)
        )
        mu = self.penalty(lam)
        score = criterion(np.array([mu]))[0]
        return lam, self.unscaled(self.coefficients(mu)), self.unscaled_score(score)


class Spectral(Regression):
    """The regression in the singular vectors of X, where I − A(λ) is diagonal."""

    def __init__(self, X: ArrayLike, y: ArrayLike) -> None:
        super().__init__(X, y)
        self.U, self.s, self.Vt = np.linalg.svd(self.X, full_matrices=False)
        self.z, self.rest = self.y @ self.U, self.outside(self.U)
        self.rank = int((self.s > self.cutoff * self.s[0]).sum())

    def coefficients(self, mu: float) -> Array:
        return (self.s * self.z / (self.s**2 + mu)) @ self.Vt

    def filters(self, mu: Array) -> Array:
        """The eigenvalues of I − A on the range of U, a row for each μ. The others are 1."""
        return mu[:, None] / (self.s**2 + mu[:, None])

    def rss_and_trace(self, mu: Array) -> tuple[Array, Array]:
        """‖(I − A) y‖² and the trace of I − A."""
        f = self.filters(mu)
        return f**2 @ self.z**2 + self.rest @ self.rest, f.sum(axis=1) + (self.n - len(self.s))
