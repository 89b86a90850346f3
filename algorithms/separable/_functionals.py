"""The two functionals of Golub and Pereyra (1973), §2, as the minimizers see them."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.linalg import LinAlgError
from numpy.typing import ArrayLike
from scipy.linalg.blas import dasum, dnrm2

from .._common.arrays import Array, floats, normalized
from ._trapezoid import EPS, Trapezoid

Model = Callable[[Array], ArrayLike]


@dataclass(frozen=True)
class Fit:
    """The parameters of y ≈ Φ(α) a, and what it took to find them."""

    alpha: Array
    a: Array
    #: The residual sum of squares.
    rss: float
    #: False if the method stopped short of a minimum.
    converged: bool
    evaluations: int
    derivative_evaluations: int


@dataclass
class Point:
    """A functional at x. Where it is not defined there is no point, but None."""

    x: Array
    Phi: Array
    a: Array
    r: Array
    norm: float
    #: The rounding error to expect in r.
    noise: float
    factors: Trapezoid | None = None


class Functional:
    """What both functionals share. They work in double precision, on y scaled to order 1."""

    def __init__(self, phi: Model, dphi: Model | None, y: ArrayLike, alpha0: ArrayLike) -> None:
        y, alpha0 = floats(y, alpha0)
        if y.ndim != 1 or alpha0.ndim != 1 or y.dtype.kind == "c":
            raise ValueError("y and alpha0 must be real vectors")
        self.y, self._power = normalized(y.astype(float))
        self._length, self.alpha0 = dnrm2(self.y), alpha0.astype(float)
        self._phi, self._dphi = phi, dphi
        self.evaluations = self.derivative_evaluations = self.rank = 0
        first = self.project(self.alpha0)
        if first is None:
            raise ValueError("phi(alpha0) holds a NaN or an infinity")
        self.start = first
        self.k, self.n = len(self.alpha0), len(first.a)
        self.rank = self._constant_rank()
        if len(self.y) < self.rank + self.k:
            raise ValueError("there are more parameters than observations")

    def at(self, x: Array) -> Point | None:
        raise NotImplementedError

    def jacobian(self, point: Point) -> Array:
        raise NotImplementedError

    @property
    def determined(self) -> int:
        """The rank of the Jacobian at an isolated minimum."""
        raise NotImplementedError

    @property
    def units(self) -> Array:
        """The size of each variable, as far as the start tells."""
        return np.where(self.start.x != 0, abs(self.start.x), 1)

    def basis(self, alpha: Array) -> Array | None:
        self.evaluations += 1
        # A trial step may well overflow; it is then refused.
        with np.errstate(all="ignore"):
            Phi = np.asarray(self._phi(alpha), dtype=float)
        if Phi.ndim != 2 or len(Phi) != len(self.y):
            raise ValueError(f"phi must give a matrix of {len(self.y)} rows, not {Phi.shape}")
        return Phi if np.isfinite(Phi).all() else None

    def slabs(self, point: Point) -> Array:
        """∂Φ/∂α₁, ∂Φ/∂α₂, ..."""
        assert self._dphi is not None
        self.derivative_evaluations += 1
        slabs = np.asarray(self._dphi(point.x[: self.k]), dtype=float)
        if slabs.shape != (self.k, *point.Phi.shape) or not np.isfinite(slabs).all():
            raise ValueError(f"dphi must give a finite array of shape {(self.k, *point.Phi.shape)}")
        return slabs

    def project(self, alpha: Array) -> Point | None:
        """The best a for this α, and its residual by (3.4). A fall in rank is refused."""
        if (Phi := self.basis(alpha)) is None or (factors := Trapezoid(Phi)).rank < self.rank:
            return None
        a, r, _ = factors.solve(self.y)
        return Point(alpha, Phi, a, r, dnrm2(r), self.noise(a, factors.lengths), factors)

    def noise(self, a: Array, lengths: Array) -> float:
        return EPS * (self._length + dasum(a * lengths))

    def fit(self, point: Point, converged: bool) -> Fit:
        residual = math.ldexp(point.norm, self._power)
        return Fit(
            point.x[: self.k],
            np.ldexp(point.a, self._power),
            residual * residual,
            bool(converged),
            self.evaluations,
            self.derivative_evaluations,
        )

    def nearby(self) -> Array:
        """An α near the start, with every entry moved by another fraction."""
        sizes = np.where(self.alpha0 != 0, abs(self.alpha0), 1)
        return self.alpha0 + sizes * np.cos(np.arange(1, self.k + 1)) / 100

    def _constant_rank(self) -> int:
        assert self.start.factors is not None
        rank = self.start.factors.rank
        beside = self.basis(self.nearby()) if rank < self.n else None
        if beside is not None and Trapezoid(beside).rank > rank:
            raise LinAlgError("phi loses rank at alpha0, as when like terms start out equal")
        return rank


class Projected(Functional):
    """r₂(α) = P⊥(α) y, in which a has been eliminated."""

    def at(self, x: Array) -> Point | None:
        return self.project(x)

    @property
    def determined(self) -> int:
        return self.k

    def jacobian(self, point: Point) -> Array:
        """(5.4). The slabs meet a and r before Q does, so that Q is applied to k columns only."""
        assert point.factors is not None
        slabs, factors = self.slabs(point), point.factors
        rotated = factors.rotate(slabs @ point.a)
        rotated[:, : factors.rank] = self.second_term(point, slabs)
        return -factors.rotate(rotated, back=True).T

    def second_term(self, point: Point, slabs: Array) -> Array | float:
        assert point.factors is not None
        return point.factors.divide_transposed(point.r @ slabs)

    def gradient(self, point: Point) -> Array:
        """That of ‖r₂‖²/2, by (4.7)."""
        return -(point.r @ self.slabs(point)) @ point.a


class Full(Functional):
    """r(α, a) = y − Φ(α) a, started from the best a for α₀."""

    def __init__(self, phi: Model, dphi: Model | None, y: ArrayLike, alpha0: ArrayLike) -> None:
        super().__init__(phi, dphi, y, alpha0)
        self.start.x = np.concatenate([self.alpha0, self.start.a])

    def at(self, x: Array) -> Point | None:
        if (Phi := self.basis(x[: self.k])) is None:
            return None
        a = x[self.k :]
        r = self.y - Phi @ a
        return Point(x, Phi, a, r, dnrm2(r), self.noise(a, np.hypot.reduce(Phi, axis=0)))

    @property
    def determined(self) -> int:
        return self.k + self.rank

    def jacobian(self, point: Point) -> Array:
        return -np.hstack([(self.slabs(point) @ point.a).T, point.Phi])
