"""Reducing a problem to Σ uᵢ²/(dᵢ + λ)² = 1 by the SVD: Golub (1973), (6.14) and (6.17)."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .._common.arrays import Array, normalized, times_power_of_two
from ..svd._frame import numerical_rank, system

#: ``find(d, u, low) -> λ``, for positive d and u with ‖u‖ = 1. The root lies between low and 1.
RootFinder = Callable[[Array, Array, float], float]


class SphereFit(NamedTuple):
    """x, and the λ ≥ 0 with (AᴴA + λI)x = Aᴴb."""

    x: Array
    multiplier: float


class Diagonalized:
    """A·2^-of_A = U diag(s) Vh without its negligible values, and c = Uᴴb·2^-of_b."""

    def __init__(self, A: ArrayLike, b: ArrayLike) -> None:
        A, b = system(A, b)
        (A, self.of_A), (b, self.of_b) = normalized(A), normalized(b)
        U, s, Vh = np.linalg.svd(A, full_matrices=False)
        rank = numerical_rank(s, A.shape, None)
        self.s, self.Vh, self.c = s[:rank].astype(float), Vh[:rank], b @ U[:, :rank].conj()
        self.least = math.hypot(*abs(b - U[:, :rank] @ self.c)) if rank < len(b) else 0.0

    def combine(self, y: Array, e: int) -> Array:
        """V y·2^e."""
        return times_power_of_two(y.astype(self.Vh.dtype) @ self.Vh.conj(), e)


def multiplier(find: RootFinder, d: Array, u: Array) -> float:
    """The root λ ≥ 0 for a unit vector u.

    The paper's bound uᵀu is too small when ‖u‖ < 1. No dᵢ is negative, so ‖u‖ is a bound.
    """
    return find(d[u > 0], u[u > 0], max(0.0, float((u - d).max())))


def fit_on_sphere(find: RootFinder, A: ArrayLike, b: ArrayLike, alpha: float) -> SphereFit:
    problem = Diagonalized(A, b)
    if not 0 < alpha < math.inf:
        raise ValueError(f"alpha must be positive and finite, but is {alpha}")
    s, c, (radius, of_alpha) = problem.s, problem.c, math.frexp(alpha)
    # α is radius·2^e for the scaled A and b. Keeping e apart lets α be as small as it likes.
    e = of_alpha + problem.of_A - problem.of_b
    with np.errstate(over="ignore"):
        if not np.ldexp(radius, e) < math.hypot(*(abs(c) / s)):
            raise ValueError("alpha must be below ‖A⁺b‖, the norm of the least squares solution")
        length = math.hypot(*(s * abs(c)))
        d, u = np.ldexp(s * s * radius / length, e), s * c / length
        root = multiplier(find, d, abs(u))
        unscaled = np.ldexp(root * length / radius, 2 * problem.of_A - e)
    return SphereFit(problem.combine(radius * u / (d + root), of_alpha), float(unscaled))
