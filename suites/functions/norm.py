"""The task `norm`: the 2-norm of a vector, or the Frobenius norm of a matrix."""

import math
from collections.abc import Iterable, Iterator
from fractions import Fraction
from functools import cached_property
from typing import Any, ClassVar

import numpy as np

import matassay
from matassay import Check, InputError, Task
from matassay.reference.functions.norm import norm

from ..kit.arithmetic import Array, exponent, residual, scaled, unit_roundoff
from ..kit.dense import DenseTask
from ..kit.operands import operands

#: The bound is rigorous. Rescaling the sum at every entry, the worst of the sound ways, needs 2.5.
_THRESHOLD = 4.0


@matassay.task("norm")
class Norm(DenseTask):
    """``f(x) -> r``: the 2-norm of a vector, or the Frobenius norm of a matrix.

    The condition number is 1. With r* the reference, N the number of real and imaginary parts
    that are not zero, and η the least subnormal number:

    forward error
        |r − r*| over (N + 4)·(u·r* + η), with a limit of 4. That holds a sum in any order, with or
        without scaling, and a chain of ``hypot``. The claim ``refined``, of a wide or compensated
        sum, has 1 for N + 4. Where r* is too costly, a sum of squares in extra precision gives it.

    The answer must be right wherever it is in range, though the squares are not. A plain root of
    a sum of squares requires ``moderate-scale``. An input is a ``vector`` or a ``matrix``.
    """

    claims = ("stable", "refined")
    backward_claims = claims
    properties: ClassVar = {
        "real": "complex",
        "moderate-scale": "extreme-scale",
        "matrix": "vector",
    }
    # A matrix is one input, and never a stack of vectors.
    axes = ("n",)
    returns: ClassVar = {"r": ""}
    benchmark_families = ("normal-entries",)
    benchmark_size = 100_000
    _takes_empty = True
    _grows_with_input = True
    explanations: ClassVar = {
        "forward error": "r is further from the true norm than rounding the sum can take it"
    }
    _mistakes: ClassVar = {"it returns the square of the norm": np.sqrt}

    def __init__(self, x: Any) -> None:
        (self.A,) = operands(x=x)
        if self.A.ndim not in (1, 2):
            raise InputError(f"x must be a vector or a matrix, but has shape {self.A.shape}")
        Task.__init__(self, self.A)

    def tags(self) -> Iterable[str]:
        holds = {
            "real": self.dtype.kind != "c",
            "moderate-scale": abs(self._power) <= np.finfo(self.dtype).maxexp / 4,
            "matrix": self.A.ndim == 2,
        }
        return [tag for tag in holds if holds[tag]]

    @property
    def condition(self) -> float:
        return 1.0

    def reference(self, digits: int) -> Any:
        return norm(self.A, digits)

    def too_costly(self) -> bool:
        return self.A.size > 20_000

    def checks(self, answer: Array, claim: str) -> Iterator[Check]:
        high, low = self._root
        if not high:
            error = math.inf if answer else 0.0
        elif self.too_costly():
            error = float(abs(scaled(answer, -self._power) - high - low)) / high
        else:
            error = self.forward_error(answer)
        yield Check.of("forward error", error, self._allowed(claim), _THRESHOLD)

    def excuse(self, outcome: Any, claim: str) -> str | None:
        slack = _THRESHOLD * self._allowed(claim)
        if slack >= 1:
            return f"rounding in {self.dtype} could leave no digit of this norm"
        if math.frexp(self._root[0] * (1 + slack))[1] + self._power > np.finfo(self.dtype).maxexp:
            return f"the norm lies at or beyond the edge of the range of {self.dtype}"
        return None

    def _diagnose(self, answer: Any, claim: str) -> Iterable[str]:
        is_lost = not np.isfinite(answer) if self._power > 0 else answer == 0
        if is_lost and "moderate-scale" not in self.tags():
            yield "the squares seem to leave the range: scale first, or require moderate-scale"

    def _allowed(self, claim: str) -> float:
        """The relative error."""
        info, size = np.finfo(self.dtype), self._root[0]
        spacing = math.ldexp(1 / size, info.minexp - info.nmant - self._power) if size else 0.0
        growth = 1 if claim == "refined" else len(self._terms) + 4
        return growth * (unit_roundoff(self.dtype) + spacing)

    @cached_property
    def _power(self) -> int:
        return exponent(self.A)

    @cached_property
    def _terms(self) -> Array:
        """The nonzero parts, times 2^-power."""
        parts = np.ascontiguousarray(self.A).ravel().view(self.A.real.dtype)
        return scaled(parts[parts != 0], -self._power)

    @cached_property
    def _root(self) -> tuple[float, float]:
        """The norm of `_terms`, as a sum of two numbers."""
        y = self._terms
        if not y.size:
            return 0.0, 0.0
        rough = float(y @ y)
        squares = Fraction(rough) - Fraction(residual(np.array([rough]), y[None], y)[0])
        high = math.sqrt(squares)
        return high, float(squares - Fraction(high) ** 2) / (2 * high)
