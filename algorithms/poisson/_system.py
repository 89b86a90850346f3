"""What every Poisson solver does before and after its method: checking, scaling, constants."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import reduce

import numpy as np
from numpy.linalg import LinAlgError
from numpy.typing import ArrayLike

from .._common.arrays import Array, floats, times_power_of_two, unit_roundoff

#: Two dimensions, no corner cut out, and the same blocks in every row.
RECTANGLE = frozenset({"two-dimensional", "whole-grid", "constant-blocks"})


@dataclass(frozen=True)
class System:
    """Real blocks of moderate size. A method must leave them, and its right side, unchanged."""

    A: Array
    T: Array
    boundary: str
    #: Whether constants solve the homogeneous equations.
    singular: bool = False

    def coupling(self) -> float:
        """The number t for which T = t I."""
        t = self.T[0, 0]
        if not t or (self.T.diagonal() != t).any() or np.count_nonzero(self.T != 0) > len(self.T):
            raise ValueError("T must be a nonzero multiple of the identity")
        return float(t)

    def weights(self) -> Array:
        """The weights of rows that make the blocks symmetric: ones, or the trapezoid rule's."""
        for w in (np.ones(len(self.A), self.A.dtype), _trapezoid(len(self.A), self.A.dtype)):
            if all(_is_symmetric(w[:, None] * M) for M in (self.A, self.T)):
                return w
        raise ValueError("A and T must be symmetric, apart from doubled entries at Neumann ends")


def solve_blocks(
    method: Callable[[System, Array], Array],
    A: ArrayLike,
    T: ArrayLike,
    y: ArrayLike,
    boundary: str = "dirichlet",
    dimensions: tuple[int, ...] = (2,),
) -> Array:
    """Run ``method(system, y) -> x`` on real, scaled data. A singular system's x has mean zero."""
    A, T, y = floats(A, T, y)
    if boundary not in ("dirichlet", "neumann", "periodic"):
        raise ValueError(f"boundary must be dirichlet, neumann or periodic, not {boundary!r}")
    if y.ndim not in dimensions:
        raise ValueError(f"y must have {' or '.join(map(str, dimensions))} axes, not {y.ndim}")
    if not A.shape == T.shape == (y.shape[-1],) * 2:
        raise ValueError(f"blocks of shapes {A.shape} and {T.shape} do not match y of {y.shape}")
    A, T = real(A), real(T)
    of_blocks = _excess(A, T)
    if of_blocks:
        A, T = times_power_of_two(A, -of_blocks), times_power_of_two(T, -of_blocks)
    singular = boundary != "dirichlet" and _rows_cancel(A, 2 * (y.ndim - 1) * T)
    system = System(A, T, boundary, singular)
    of_y = _excess(y.real, y.imag) if y.dtype.kind == "c" else _excess(y)
    if of_y:
        y = times_power_of_two(y, -of_y)
    if singular:
        y = _compatible(system, y)
    with np.errstate(all="ignore"):
        x = method(system, np.ascontiguousarray(y.real))
        if y.dtype.kind == "c":
            x = x + 1j * method(system, np.ascontiguousarray(y.imag))
        if singular:
            x = x - x.mean()
        if of_y != of_blocks:
            x = times_power_of_two(x, of_y - of_blocks)
    if not np.isfinite(x).all():
        raise LinAlgError("the computation overflowed")
    return np.ascontiguousarray(x)


def real(M: Array) -> Array:
    if M.dtype.kind == "c" and M.imag.any():
        raise ValueError("the coefficients must be real")
    return M.real


def _excess(*arrays: Array) -> int:
    """The binary exponent of the largest entry, or 0 if it is too modest to need scaling."""
    e = math.frexp(max(max(M.max(), -M.min()) for M in arrays))[1]
    return e if abs(e) > 8 else 0


def _is_symmetric(M: Array) -> bool:
    return bool(abs(M - M.T).max() <= 8 * unit_roundoff(M) * abs(M).max())


def _trapezoid(n: int, dtype: np.dtype) -> Array:
    w = np.ones(n, dtype)
    w[[0, -1]] = 0.5
    return w


def _rows_cancel(A: Array, others: Array) -> bool:
    sums = A.sum(axis=1, dtype=float) + others.sum(axis=1, dtype=float)
    return bool((abs(sums) <= 4 * unit_roundoff(A) * (abs(A) + abs(others)).sum(axis=1)).all())


def _compatible(system: System, y: Array) -> Array:
    """y without the weighted mean that rounding left in it."""
    across = _trapezoid if system.boundary == "neumann" else np.ones
    lines = [across(n, system.A.dtype) for n in y.shape[:-1]]
    w = reduce(np.multiply.outer, [*lines, system.weights()])
    mean = (w * y).sum() / w.sum()
    if abs(mean) > math.sqrt(unit_roundoff(y)) * abs(y).max():
        raise LinAlgError("the system is singular, and has no solution unless y has mean zero")
    return y - mean
