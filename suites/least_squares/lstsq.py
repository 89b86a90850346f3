"""The task `lstsq`: linear least squares, of any shape and rank."""

from collections.abc import Iterator
from functools import cached_property
from typing import Any, ClassVar

from numpy.random import Generator

import matassay
from matassay import Check
from matassay._core.task import is_within_reach
from matassay.reference._common.rank import triangle
from matassay.reference._short.solutions import solution
from matassay.reference.least_squares.lstsq import lstsq

from ..kit.arithmetic import Array, is_large, norm, residual
from ..kit.right_sides import Column, RightSideTask, right_sides, solution_of
from ._karlson_walden import karlson_walden, karlson_walden_by_triangle


@matassay.task("lstsq")
class LeastSquares(RightSideTask):
    """``f(A, b) -> x``: the x of least norm among those that minimize ‖b − A x‖.

    A tuple that starts with x is accepted too. With r = b − A x, x* and r* those of the
    reference, κ = σ₁/σ_rank and τ = (max(m, n) + 4)·u:

    backward error
        The Karlson–Waldén estimate of the least relative change to A and b that makes x a
        least squares solution, over τ; over κ²τ for the claim ``squared``.
    minimum norm
        The part of x in the null space of A, over κτ‖x‖; κ times that for ``squared``.
    forward error
        ‖x − x*‖ over τκ(‖x*‖ + (‖b‖ + κ‖r*‖)/‖A‖); κ times that for ``squared``. For
        ``refined``, over u‖x*‖ plus u times that.

    A singular value within rounding of zero may be kept or dropped: dropping it is a small
    backward error. Where there is one, x is not compared with x*; but if A is also exactly
    rank-deficient, "minimum norm" holds ‖x‖ to ‖x*‖ plus that bound, with κ at most 1/u.
    """

    explanations: ClassVar = {
        "backward error": "x is not the least squares solution of any problem near the one given",
        "minimum norm": "x has a part in the null space of A, so it is not the shortest solution",
        "forward error": "x is further from the true solution than the condition number allows",
    }
    axes = ("mn", "m")
    certifiable = True
    reference_version = 1

    @classmethod
    def from_matrix(cls, A: Array, rng: Generator) -> dict[str, tuple[Array, Array]]:
        return {label: (A, b) for label, b in right_sides(A, rng).items()}

    def reference(self, digits: int) -> Array:
        return lstsq(self.A, self.b, digits)

    def _short_reference(self) -> Array:
        return solution(self.A, self.b)

    def read(self, output: Any) -> Array:
        return super().read(solution_of(output, self.b.ndim))

    def column_checks(self, column: Column, claim: str) -> Iterator[Check]:
        kappa, rank = self.condition, self.facts.rank
        loss = kappa if claim == "squared" else 1
        tau = self.rounding * loss
        yield Check.of("backward error", self._backward_error(column), tau * loss)
        if not self.informative(kappa):
            if rank < min(self.A.shape):
                longest = norm(column.exact) + self._change(column, min(kappa, 1 / self.u))
                yield Check.of("minimum norm", norm(column.x), longest)
            return
        if rank < self.A.shape[1]:
            row_space = self.facts.row_space
            stray = residual(column.x, row_space.conj().T, row_space @ column.x)
            yield Check.of("minimum norm", norm(stray), kappa * tau * norm(column.x))
        if rank:
            allowed = loss * self._change(column, kappa)
            if claim == "refined":
                allowed = self.u * (norm(column.exact) + allowed)
            yield Check.of("forward error", column.error, allowed)

    def caveat(self, answer: Array, claim: str) -> str | None:
        return self._unrefinable(claim, self.condition)

    def _change(self, column: Column, kappa: float) -> float:
        """How far a backward error of τ can move the solution."""
        least_residual = norm(residual(column.b, self.facts.unit, column.exact))
        data = (norm(column.b) + kappa * least_residual) / self.facts.norm
        return self.rounding * kappa * (norm(column.exact) + data)

    def _backward_error(self, column: Column) -> float:
        given = self.facts.norm, column.x, column.b, column.residual
        # Each right side costs a factorization, and some thirty of them as much as the SVD.
        if is_large(self.A) and self.b.size <= 30 * len(self.b):
            return karlson_walden_by_triangle(self.facts.unit, self._triangle, *given)
        U, s, _ = self.facts.svd
        return karlson_walden(U, s, *given)

    @cached_property
    def _triangle(self) -> Array:
        return triangle(self.facts.unit)

    def too_costly(self) -> bool:
        if not is_within_reach(self.A.shape):
            return True
        # Past the reach of float64 refinement, the reference eliminates in high precision.
        rank = self.facts.rank
        return rank > 400 and rank * self.facts.columns_scaled.condition**2 > 1e13
