"""Accepting the matrix, function and interval of a form uᴴf(A)v, and scaling them."""

import math
from collections.abc import Callable
from numbers import Integral
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .._common.arrays import Array, floats, matrix, require_square, times_power_of_two

Function = str | Callable[[Array], Array]
Interval = tuple[float, float]

_NAMED: dict[str, Callable[[Array], Array]] = {
    "inverse": np.reciprocal,
    "exp": np.exp,
    "log": np.log,
    "sqrt": np.sqrt,
}


class Rules(NamedTuple):
    """The values of the four rules. `radau_a` has the fixed node a, and `radau_b` has b."""

    gauss: Any
    radau_a: Any
    radau_b: Any
    lobatto: Any


def ordered(first: float, second: float) -> Interval:
    return float(min(first, second)), float(max(first, second))


def direction(vector: Array) -> tuple[Array, float]:
    """A unit vector and a length. Zero gets some direction, so that it needs no special case."""
    if not vector.any():
        return np.eye(1, len(vector), dtype=vector.dtype)[0], 0.0
    power = math.frexp(abs(vector).max())[1]
    vector = times_power_of_two(vector, -power)
    length = float(np.linalg.norm(vector))
    return vector / length, math.ldexp(length, power)


class Form:
    """f(A) between some `vectors`, with A times 2^-power so that `a` and `b` are of order 1."""

    vectors: list[Array]
    steps: int
    power: int
    a: float
    b: float

    def __init__(
        self, A: Any, *vectors: ArrayLike, function: Function, steps: int, interval: Interval
    ) -> None:
        if not (hasattr(A, "matvec") or hasattr(A, "tocsr")):
            A = matrix(A)
        require_square(A)
        self.n: int = A.shape[0]
        self.vectors = floats(np.ones(1, A.dtype), *vectors)[1:]
        if any(vector.shape != (self.n,) for vector in self.vectors):
            raise ValueError(f"expected vectors of length {self.n}, the order of A")
        if not isinstance(steps, Integral) or steps < 1:
            raise ValueError(f"steps must be a positive integer, not {steps!r}")
        self.steps = int(steps)
        self.eps: float = float(np.finfo(self.vectors[0].dtype).eps)
        #: A residual of this length is rounding, and ends the process.
        self.negligible: float = self.eps * (math.sqrt(self.n) + 2) / 2
        self._A: Any = A
        self._set_interval(interval, positive=function in ("inverse", "log", "sqrt"))
        self._set_function(function)
        self._require_hermitian()

    def _set_interval(self, interval: Interval, *, positive: bool) -> None:
        a, b = map(float, interval)
        if not -math.inf < a < b < math.inf:
            raise ValueError(f"the interval (a, b) must be finite with a < b, not {interval}")
        if positive and a <= 0:
            raise ValueError(f"this function needs an interval of positive numbers, not {interval}")
        self.power = math.frexp(max(-a, b))[1]
        a, b = math.ldexp(a, -self.power), math.ldexp(b, -self.power)
        # A converged Ritz value may pass an extreme eigenvalue by rounding. Were that an end, its
        # Radau and Lobatto rules would fall on the wrong side.
        margin = self.eps * (2 * min(self.n, 8 * math.sqrt(self.n)) + 8 + self.steps)
        self.a, self.b = max(a - margin, a / 2) if a > 0 else a - margin, b + margin

    def _set_function(self, function: Function) -> None:
        if isinstance(function, str) and function not in _NAMED:
            raise ValueError(f"function must be one of {', '.join(_NAMED)}, not {function!r}")
        self._function = _NAMED[function] if isinstance(function, str) else function
        with np.errstate(all="ignore"):
            if not np.isfinite(self.f(np.array([self.a, self.b]))).all():
                raise ValueError("the function is not finite at the ends of the interval")

    def _require_hermitian(self) -> None:
        """Tested on two vectors with no pattern, which serves a `LinearOperator` too."""
        counts = np.arange(1.0, self.n + 1) ** 2
        x, y = (direction(wave(counts))[0] for wave in (np.cos, np.sin))
        Ax, Ay = self.times(x), self.times(y)
        if not (np.isfinite(Ax).all() and np.isfinite(Ay).all()):
            raise ValueError("A holds a NaN or an infinity, or is far larger than the interval")
        size = max(1.0, float(np.linalg.norm(Ax) + np.linalg.norm(Ay)))
        eps = max(self.eps, float(np.finfo(np.result_type(self._A.dtype, np.float32)).eps))
        if abs(complex(np.vdot(y, Ax)) - complex(np.vdot(Ay, x))) > 100 * eps * size:
            raise ValueError("the matrix must be symmetric (Hermitian)")

    def times(self, X: Array) -> Array:
        """The scaled matrix times X."""
        return times_power_of_two(np.asarray(self._A @ X), -self.power)

    def f(self, nodes: Array) -> Array:
        """The function at scaled nodes, which only rounding can have put outside the interval."""
        inside = np.clip(np.asarray(nodes, float), self.a, self.b)
        return self._function(np.ldexp(inside, self.power))

    def unscaled_inverse(self, value: Any) -> Any:
        """An entry of the inverse of A, from that of the scaled matrix."""
        return value * 2.0 ** (-self.power // 2) * 2.0 ** (-self.power - -self.power // 2)

    def require_real(self) -> None:
        if self.vectors[0].dtype.kind == "c":
            raise ValueError("this method needs a real matrix and real vectors")


def require_inverse(function: Function) -> None:
    if function != "inverse":
        raise ValueError(f'this method is for function="inverse" only, not {function!r}')


def spectrum_escapes() -> ValueError:
    return ValueError("the interval does not enclose the spectrum of A")
