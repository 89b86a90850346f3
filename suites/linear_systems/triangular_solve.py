"""The task `triangular-solve`: upper triangular systems."""

import math
from collections.abc import Iterator
from functools import cached_property
from typing import Any, ClassVar

import numpy as np
from numpy.random import Generator

import matassay
from matassay import Check, InputError
from matassay.reference.linear_systems.solve import solve

from ..kit.arithmetic import Array, exponent, norm, residual, scaled
from ..kit.operands import operands, require_square
from ..kit.right_sides import Column, RightSideTask, right_sides

#: The exponent of a zero: below that of any product of two numbers.
_NO_EXPONENT = -10_000


@matassay.task("triangular-solve")
class TriangularSolve(RightSideTask):
    """``f(T, b) -> x``: solve T x = b for upper triangular T with no zero on its diagonal.

    With r = b − T x, x* the reference, κ the condition number and τ = (n + 4)·u:

    backward error
        ‖r‖/(‖T‖‖x‖ + ‖b‖) over τ; over κτ for the claim ``inverted``.
    componentwise error
        For the claim ``componentwise``: the largest |r_i|/(|T||x| + |b|)_i over τ, apart from
        underflow (Oettli and Prager, 1964).
    forward error
        ‖x − x*‖/‖x*‖ over 2κτ, while that bound says anything; over 2κ²τ for ``inverted``, and
        over u for ``refined``.

    Substitution keeps ``componentwise`` in any order of summation, blocked or recursive, and with
    reciprocals of the diagonal too. Multiplying by the inverse of T or of its diagonal blocks, as
    some kernels for GPUs do, is not backward stable, and keeps only ``inverted``.
    """

    claims = ("stable", "componentwise", "inverted", "refined")
    backward_claims = claims[:3]
    explanations: ClassVar = {
        "backward error": "x does not solve any system near the one given",
        "componentwise error": "x solves no system whose every entry is near the one given",
        "forward error": "x is further from the true solution than the condition number allows",
    }
    _mistakes: ClassVar = {
        "x is in reverse order, as back substitution finds it": np.flipud,
        "x has the wrong sign": np.negative,
        "the solutions are the rows of x, and should be its columns": np.transpose,
    }
    axes = ("nn", "n")
    benchmark_families = ("gaussian-triangle",)
    reference_version = 1

    def __init__(self, T: Any, b: Any) -> None:
        T, b = operands(T=T, b=b)
        _require_triangle(T)
        super().__init__(T, b)

    @classmethod
    def from_matrix(cls, A: Array, rng: Generator) -> dict[str, tuple[Array, Array]]:
        _require_triangle(A)
        return {label: (A, b) for label, b in right_sides(A, rng).items()}

    def reference(self, digits: int) -> Array:
        return solve(self.A, self.b, digits)

    def column_checks(self, column: Column, claim: str) -> Iterator[Check]:
        kappa = self.condition
        loss = kappa if claim == "inverted" else 1
        size = self.facts.norm * norm(column.x) + norm(column.b)
        yield Check.of("backward error", norm(column.residual), loss * self.rounding * size)
        if claim == "componentwise":
            b = self.b.reshape(len(self.b), -1)[:, column.index]
            yield Check("componentwise error", self._componentwise(column.unscaled, b))
        if self.informative(2 * kappa):
            allowed = self.u if claim == "refined" else 2 * kappa * loss * self.rounding
            yield Check.of("forward error", column.error, allowed * norm(column.exact))

    def _componentwise(self, x: Array, b: Array) -> float:
        """Each row is scaled by its largest term, so that its residual is accurate."""
        of_x, tiny = _exponents(x), float(np.finfo(self.dtype).tiny)
        rows = np.maximum((self._entry_exponents + of_x).max(axis=1), _exponents(b))
        T, x, b = scaled(self.A, of_x - rows[:, None]), scaled(x, -of_x), scaled(b, -rows)
        # Each product may be flushed to zero, and so may the quotient.
        underflow = scaled(np.full(len(x), len(x) * tiny), -rows)
        underflow += scaled(abs(self.A.diagonal()), math.frexp(tiny)[1] - rows)
        allowed = self.rounding * (abs(T) @ abs(x) + abs(b)) + underflow
        return float((abs(residual(b, T, x)) / allowed).max())

    @cached_property
    def _entry_exponents(self) -> Array:
        return _exponents(self.A)

    @cached_property
    def exponents(self) -> list[int]:
        """The terms of T x may be κ times their sum."""
        return [*super().exponents, exponent(self.b) + math.frexp(self.condition)[1]]

    def caveat(self, answer: Array, claim: str) -> str | None:
        return self._unrefinable(claim, 2 * self.condition)

    def excuse(self, outcome: Any, claim: str) -> str | None:
        if claim == "inverted" and not self.informative(self.condition):
            return "the condition number leaves no digits to promise"
        return super().excuse(outcome, claim)

    def too_costly(self) -> bool:
        n = len(self.A)
        return n > 3000 or (n > 400 and n * self.facts.columns_scaled.condition > 1e13)


def _require_triangle(T: Array) -> None:
    require_square(T, "T")
    if np.tril(T, -1).any():
        raise InputError("T must be upper triangular, but has an entry below its diagonal")
    if not T.diagonal().all():
        raise InputError("T has a zero on its diagonal, so T x = b has no unique solution")


def _exponents(array: Array) -> Array:
    fractions, powers = np.frexp(np.maximum(abs(array.real), abs(array.imag)))
    return np.where(fractions, powers, _NO_EXPONENT)
