"""The task `constrained-lstsq`: least squares under equality constraints."""

from collections.abc import Iterator
from functools import cached_property
from typing import Any, ClassVar

import numpy as np

import matassay
from matassay import Check, InputError
from matassay.reference.least_squares.constrained_lstsq import constrained_lstsq, why_not_unique

from ..kit.arithmetic import Array, exponent, norm, residual, scaled
from ..kit.dense import DenseTask
from ..kit.facts import MatrixFacts
from ..kit.operands import operands, require_right_side
from ..kit.right_sides import solution_of
from ._karlson_walden import karlson_walden


class _Sensitivity:
    """The condition numbers of the problem, each a ratio free of the scales of A and H."""

    def __init__(self, A: MatrixFacts, H: MatrixFacts) -> None:
        unit, p = A.unit / (A.norm or 1), H.m
        _, values, Vh = np.linalg.svd(H.unit / H.norm)
        Z, inverse = Vh[p:].conj().T, Vh[:p].conj().T / np.maximum(values, 2.0**-60)
        #: The SVD of A Z/‖A‖, where Z spans the null space of H.
        self.U, self.s, Wh = np.linalg.svd(unit @ Z, full_matrices=False)
        s = np.maximum(self.s, 2.0**-60)
        moved = unit @ inverse
        absorbed = self.U.conj().T @ moved
        self.of_fit = float(1 / s.min(initial=1))
        self.of_constraints = _norm(inverse - Z @ Wh.conj().T @ (absorbed / s[:, None]))
        self.tilt = 1 + _norm(moved)
        self.of_multipliers = 1 + _norm(moved - self.U @ absorbed)


def _norm(M: Array) -> float:
    return float(np.linalg.norm(M, 2))


@matassay.task("constrained-lstsq")
class ConstrainedLeastSquares(DenseTask):
    """``f(A, b, H, g) -> x``: minimize ‖b − A x‖ subject to H x = g.

    H must have full row rank and [A; H] full column rank. A tuple that starts with x is accepted
    too, and properties describe A. Scale A and H to norm 1, b and g with them. Let Z span the
    null space of H, K = (I − Z(AZ)⁺A)H⁺, κ = ‖(AZ)⁺‖ and τ = (max(m + p, n) + 4)·u:

    constraints
        ‖g − H x‖ over τ(‖x‖ + ‖g‖). If only x = 0 is feasible, ‖b‖ stands for ‖x‖.
    backward error
        The Karlson–Waldén estimate for the problem on Z, over τ(1 + ‖A H⁺‖). The second term
        allows for the tilt of Z under a rounding of H.
    forward error
        ‖x − x*‖ over τ(‖K‖(‖x*‖ + ‖g‖) + κ(‖x*‖ + ‖b‖) + κ²(1 + ‖A K‖)‖r*‖), the first-order
        perturbation bound, while it says anything. The condition of A alone does not enter. For
        the claim ``refined``, over u‖x*‖ plus u times that.

    The claim ``squared`` multiplies τ by κ(H) and by the square of the larger of κ and κ(A).
    """

    claims = ("stable", "squared", "refined")
    backward_claims = ("stable", "squared")
    explanations: ClassVar = {
        "constraints": "x does not satisfy H x = g",
        "backward error": "x is not the best constrained fit for any problem near the one given",
        "forward error": "x is further from the true solution than the condition numbers allow",
    }
    axes = ("mn", "m", "pn", "p")
    returns: ClassVar = {"x": "n"}
    reference_version = 1
    benchmark_families = ("constrained-gaussian",)

    def __init__(self, A: Any, b: Any, H: Any, g: Any) -> None:
        self.A, self.b, H, g = operands(A=A, b=b, H=H, g=g)
        # Files cannot tell a single constraint from a vector.
        self.H, self.g = np.atleast_2d(H), np.atleast_1d(g)
        require_right_side(self.A, self.b)
        if self.b.ndim != 1 or self.g.ndim != 1:
            raise InputError("b and g must be vectors")
        if self.H.shape != (len(self.g), self.A.shape[1]):
            expected = f"{len(self.g)} x {self.A.shape[1]}"
            raise InputError(f"H must be {expected} to match g and A, but has shape {H.shape}")
        super().__init__(self.A, self.b, self.H, self.g)

    def reference(self, digits: int) -> Array:
        return constrained_lstsq(self.A, self.b, self.H, self.g, digits)

    def read(self, output: Any) -> Array:
        return super().read(solution_of(output))

    def checks(self, answer: Array, claim: str) -> Iterator[Check]:
        A, H, kappas = self.facts, self._constraints, self._sensitivity
        b, g = scaled(self.b, -A.exponent - self._power), scaled(self.g, -H.exponent - self._power)
        x, tau = scaled(answer, -self._power), self.rounding * self._loss(claim)
        violation = norm(residual(g, H.unit, x))
        # Where the constraints leave only x = 0, any rounding at all would be as large as x.
        is_pinned = H.rank == H.n and not g.any()
        length = norm(b) / (A.norm or 1) if is_pinned else norm(x)
        yield Check.of("constraints", violation, tau * (H.norm * length + norm(g)))
        nu = karlson_walden(kappas.U, kappas.s * A.norm, A.norm, x, b, residual(b, A.unit, x))
        yield Check.of("backward error", nu, tau * kappas.tilt)
        if self.informative(self.condition):
            exact = self._exact_parts[0].rounded(-self._power)
            size, least = norm(exact), norm(residual(b, A.unit, exact))
            fit = norm(b) + kappas.of_fit * kappas.of_multipliers * least
            allowed = tau * kappas.of_constraints * (size + norm(g) / H.norm)
            allowed += tau * kappas.of_fit * (size + fit / (A.norm or 1))
            if claim == "refined":
                allowed = self.u * (size + allowed)
            error = norm(self._exact_parts[0].error(answer, -self._power))
            yield Check.of("forward error", error, allowed)

    def caveat(self, answer: Array, claim: str) -> str | None:
        return self._unrefinable(claim, self.condition)

    def forward_error(self, answer: Array) -> float:
        return self._exact_parts[0].normwise_error(answer, -self._power)

    def _loss(self, claim: str) -> float:
        if claim != "squared":
            return 1.0
        of_A = max(self.facts.condition, self._sensitivity.of_fit)
        return of_A**2 * self._constraints.condition

    @property
    def condition(self) -> float:
        """The larger of κ and ‖K‖; that of A where there is no unique solution."""
        if self._not_unique:
            return self.facts.condition
        return max(self._sensitivity.of_fit, self._sensitivity.of_constraints)

    @property
    def rounding(self) -> float:
        return (max(len(self.A) + len(self.H), self.A.shape[1]) + 4) * self.u

    @cached_property
    def _constraints(self) -> MatrixFacts:
        return MatrixFacts(self.H)

    @cached_property
    def _sensitivity(self) -> _Sensitivity:
        return _Sensitivity(self.facts, self._constraints)

    @cached_property
    def _not_unique(self) -> str | None:
        return why_not_unique(self.A, self.H)

    @cached_property
    def _power(self) -> int:
        """The exponent of x that the right sides suggest."""
        pairs = (self.b, self.facts), (self.g, self._constraints)
        return max((exponent(v) - M.exponent for v, M in pairs if v.any()), default=0)

    @cached_property
    def exponents(self) -> list[int]:
        matrices = [self.facts.exponent, self._constraints.exponent]
        return [*matrices, self._power, *(e + self._power for e in matrices)]

    def excuse(self, outcome: Any, claim: str) -> str | None:
        if reason := self._not_unique or super().excuse(outcome, claim):
            return reason
        if not self.informative(self._sensitivity.tilt * self._loss(claim)):
            return "the condition numbers leave no digits to promise"
        return self._numerically_singular() if isinstance(outcome, Exception) else None

    def too_costly(self) -> bool:
        return sum(self.H.shape) > 400 or self.A.size > 2e6
