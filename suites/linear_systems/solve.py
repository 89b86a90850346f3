"""The task `solve`: square linear systems."""

from collections.abc import Iterator
from typing import Any, ClassVar

from numpy.random import Generator

import matassay
from matassay import Check, InputError
from matassay._core.task import LARGEST_ORDER
from matassay.reference._short.solutions import solution
from matassay.reference.linear_systems.solve import solve

from ..kit.arithmetic import Array, norm
from ..kit.facts import facts_of
from ..kit.operands import require_square
from ..kit.right_sides import Column, RightSideTask, right_sides

_SINGULAR = "A is singular, so A x = b has no unique solution (lstsq takes such matrices)"


@matassay.task("solve")
class Solve(RightSideTask):
    """``f(A, b) -> x``: solve A x = b for square, nonsingular A.

    With r = b − A x, x* the reference, κ the condition number and τ = (n + 4)·u:

    backward error
        ‖r‖/(‖A‖‖x‖ + ‖b‖) over τ; over κ²τ for the claim ``squared``.
    forward error
        ‖x − x*‖/‖x*‖ over 2κτ, while that bound says anything; over 2κ²τ for ``squared``,
        and over u for ``refined``.

    A has ``limited-growth`` if elimination in the given order has factors whose moduli multiply
    to a norm of at most 0.001‖A‖/u.
    """

    explanations: ClassVar = {
        "backward error": "x does not solve any system near the one given",
        "forward error": "x is further from the true solution than the condition number allows",
    }
    properties: ClassVar = {**RightSideTask.properties, "limited-growth": "unlimited-growth"}
    axes = ("nn", "n")
    reference_version = 1

    def __init__(self, A: Any, b: Any) -> None:
        super().__init__(A, b)
        require_square(self.A)

    @classmethod
    def from_matrix(cls, A: Array, rng: Generator) -> dict[str, tuple[Array, Array]]:
        require_square(A)
        if facts_of(A).rank < len(A):
            raise InputError(_SINGULAR)
        return {label: (A, b) for label, b in right_sides(A, rng).items()}

    def tags(self) -> Iterator[str]:
        yield from super().tags()
        if "needs-no-pivoting" in self.facts.tags or self.facts.grows_at_most(0.001 / self.u):
            yield "limited-growth"

    def reference(self, digits: int) -> Array:
        return solve(self.A, self.b, digits)

    def _short_reference(self) -> Array:
        return solution(self.A, self.b)

    def column_checks(self, column: Column, claim: str) -> Iterator[Check]:
        kappa = self.condition
        loss = kappa if claim == "squared" else 1
        size = self.facts.norm * norm(column.x) + norm(column.b)
        yield Check.of("backward error", norm(column.residual), loss**2 * self.rounding * size)
        if self.informative(2 * kappa):
            allowed = self.u if claim == "refined" else 2 * kappa * loss * self.rounding
            yield Check.of("forward error", column.error, allowed * norm(column.exact))

    def caveat(self, answer: Array, claim: str) -> str | None:
        return self._unrefinable(claim, 2 * self.condition)

    def excuse(self, outcome: Any, claim: str) -> str | None:
        return _SINGULAR if self.facts.rank < len(self.A) else super().excuse(outcome, claim)

    def too_costly(self) -> bool:
        # Past the reach of float64 refinement, the reference eliminates in high precision.
        n = len(self.A)
        return n > LARGEST_ORDER or (n > 400 and n * self.facts.columns_scaled.condition > 1e13)
