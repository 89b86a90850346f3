"""Right sides for `solve` and `lstsq`, and their solutions weighed column by column."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any, ClassVar

import numpy as np
from mpmath import mp

from matassay import Check, InputError
from matassay._core.errors import Unconfirmed

from .arithmetic import Array, Exact, correct_digits, exponent, is_large, norm, residual, scaled
from .dense import DenseTask
from .drawing import gaussian, product
from .operands import answer_array, operands, require_right_side


def right_sides(A: Array, rng: np.random.Generator) -> dict[str, Array]:
    """b = A x keeps x modest, which exposes instability; a random b makes x as large as it gets."""
    m, n = A.shape
    e = exponent(A)
    made = {
        "consistent": product(scaled(A, -e), gaussian(rng, A.dtype, n)),
        "random": gaussian(rng, A.dtype, m),
    }
    return {label: scaled(b, e).astype(A.dtype) for label, b in made.items()}


def solution_of(output: Any, ndim: int = 1) -> Any:
    """x, from an output that is either x or a tuple that starts with it."""
    is_record = isinstance(output, tuple) and output and np.ndim(output[0]) == ndim
    return output[0] if is_record else output


@dataclass(frozen=True)
class Column:
    """One right side and its computed solution, scaled to go with ``facts.unit``."""

    problem: "RightSideTask"
    index: int
    unscaled: Array
    #: The power of two by which the solution is scaled.
    power: int
    b: Array

    @cached_property
    def x(self) -> Array:
        return scaled(self.unscaled, self.power)

    @cached_property
    def residual(self) -> Array:
        return residual(self.b, self.problem.facts.unit, self.x)

    @cached_property
    def exact(self) -> Array:
        return self.problem.solutions[self.index].rounded(self.power)

    @cached_property
    def error(self) -> float:
        return norm(self.problem.solutions[self.index].error(self.unscaled, self.power))


class RightSideTask(DenseTask):
    """A task ``f(A, b) -> x``. Several right sides are judged one by one; the worst counts."""

    claims: ClassVar[tuple[str, ...]] = ("stable", "squared", "refined")
    backward_claims: ClassVar[tuple[str, ...]] = ("stable", "squared")
    returns: ClassVar = {"x": "n"}
    _takes_empty = True
    completion = "b = A x for a random x"

    def __init__(self, A: Any, b: Any) -> None:
        self.A, self.b = operands(A=A, b=b)
        require_right_side(self.A, self.b)
        super().__init__(self.A, self.b)

    def read(self, output: Any) -> Array:
        return answer_array("x", output, (self.A.shape[1], *self.b.shape[1:]))

    def column_checks(self, column: Column, claim: str) -> Iterable[Check]:
        raise NotImplementedError

    def checks(self, answer: Array, claim: str) -> Iterator[Check]:
        columns = list(self._columns(answer))
        if is_large(self.A):
            # Slicing A costs far more than a product with a vector, so do it once for all.
            B, X = np.array([c.b for c in columns]).T, np.array([c.x for c in columns]).T
            for column, r in zip(columns, residual(B, self.facts.unit, X).T, strict=True):
                vars(column)["residual"] = r
        each = [self.column_checks(column, claim) for column in columns]
        for same_check in zip(*each, strict=True):
            yield max(same_check, key=lambda check: check.severity)

    def digits(self, answer: Array) -> float:
        """Of x in norm. If it should be zero, its error is measured against ‖b‖/‖A‖."""
        errors = [
            exact.normwise_error(column.unscaled, column.power)
            for exact, column in zip(self.solutions, self._columns(answer), strict=True)
        ]
        return correct_digits(np.max(errors), self.dtype)

    @cached_property
    def solutions(self) -> list[Exact]:
        return [Exact(x) for x in _as_columns(self._true_answer)]

    @cached_property
    def exponents(self) -> list[int]:
        of_A = self.facts.exponent
        of_b = [exponent(b) for b in _as_columns(self.b) if b.any()]
        return [of_A, *of_b, *(e - of_A for e in of_b)]

    def _columns(self, answer: Array) -> Iterator[Column]:
        for index, (x, b) in enumerate(zip(_as_columns(answer), _as_columns(self.b), strict=True)):
            e = exponent(b) if b.any() else self.facts.exponent
            # A solution of 10^300 times ‖b‖/‖A‖ must not overflow in the scaling.
            e = max(e, exponent(x) + self.facts.exponent - 400) if x.any() else e
            yield Column(self, index, x, self.facts.exponent - e, scaled(b, -e))

    def excuse(self, outcome: Any, claim: str) -> str | None:
        if reason := super().excuse(outcome, claim):
            return reason
        if self._solution_overflows:
            return f"the solution lies at the edge of the range of {self.dtype}, or beyond it"
        return self._numerically_singular() if isinstance(outcome, Exception) else None

    @cached_property
    def _solution_overflows(self) -> bool:
        """‖x‖ may be κ times ‖b‖/‖A‖, and κ itself is known only up to 1/u or so."""
        room = np.finfo(self.dtype).maxexp - max(self.A.shape).bit_length()
        reach = exponent(self.b) - self.facts.exponent + math.log2(self.condition)
        if reach < room and self.informative(self.condition):
            return False
        try:
            return max(map(mp.mag, self.exact.flat)) >= room
        except (Unconfirmed, InputError):
            return reach >= room


def _as_columns(array: Array) -> Array:
    return array.reshape(len(array), -1).T
