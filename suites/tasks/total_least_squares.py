"""The task `total-least-squares`: fitting when the matrix is in error too."""

import math
from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import Any, ClassVar

import numpy as np

import matassay
from matassay import Check, InputError
from matassay.reference.total_least_squares import total_least_squares

from ..arithmetic import Array, Exact, correct_digits, exponent, norm, residual, scaled
from ..matrix_facts import MATRIX_PROPERTIES
from ..matrix_task import MatrixTask
from ..operands import answer_array, operands, require_right_side
from ..spectra import decomposition_too_costly


@matassay.task("total-least-squares")
class TotalLeastSquares(MatrixTask):
    """``f(A, b, *, row_weights, column_weights) -> x``: (A + E) x = b + r, for least ‖D [E r] T‖_F.

    D and T are diagonal, with m and n + 1 positive weights. Only weighted cases pass the
    keywords, so a plain ``f(A, b)`` requires ``unweighted``.

    Let C = D [A b] T, with singular values σ, and let z be T⁻¹[x; −1] scaled to end in −1. The
    gap g is the least singular value of C's first n columns, less σ_(n+1). With
    τ = (max(m, n + 1) + 4)·u:

    perturbation
        ‖C z‖/‖z‖ is the least change to C that makes x exact. Its excess over σ_(n+1), over τσ₁.
    forward error
        ‖z − z*‖ over τ‖z*‖σ₁/g. The perturbation is flat near its minimum, but this is not.

    Where g is within rounding of zero, there may be no solution or many, and nothing is promised.
    """

    explanations: ClassVar = {
        "perturbation": "a smaller change to A and b makes the equations consistent",
        "forward error": "x is further from the true solution than the gap allows",
    }
    properties: ClassVar = {**MATRIX_PROPERTIES, "weighted": "unweighted"}
    reference_version = 1
    backward_claims = ()
    benchmark_families = ("errors-in-variables",)

    def __init__(
        self, A: Any, b: Any, *, row_weights: Any = None, column_weights: Any = None
    ) -> None:
        self.A, self.b = operands(A=A, b=b)
        require_right_side(self.A, self.b)
        if self.b.ndim != 1:
            raise InputError(f"b must be a vector, but has shape {self.b.shape}")
        (m, n), options = self.A.shape, {}
        if row_weights is not None:
            options["row_weights"] = self._weights("row_weights", row_weights, m)
        if column_weights is not None:
            options["column_weights"] = self._weights("column_weights", column_weights, n + 1)
        super().__init__(self.A, self.b, **options)
        self._rows = options.get("row_weights", np.ones(m))
        self._columns = options.get("column_weights", np.ones(n + 1))

    def _weights(self, name: str, given: Any, count: int) -> Array:
        (weights,) = operands(**{name: given})
        real = np.atleast_1d(weights.real).astype(self.A.real.dtype)
        if real.shape != (count,) or weights.imag.any() or not ((real > 0) & (real < np.inf)).all():
            raise InputError(f"{name} must be a vector of {count} positive numbers")
        return real

    def tags(self) -> Iterable[str]:
        return self.facts.tags | ({"weighted"} if self.options else set())

    def reference(self, digits: int) -> Array:
        return total_least_squares(self.A, self.b, self._rows, self._columns, digits)

    def read(self, output: Any) -> Array:
        return answer_array("x", output, self.A.shape[1:])

    def checks(self, answer: Array, claim: str) -> Iterator[Check]:
        C, s = self._weighted, self._singular_values
        to_z = float(self._columns[-1]) / self._columns[:-1].astype(float)
        z = np.append(answer * to_z, -1)
        z = scaled(z, -exponent(z))
        change = norm(residual(np.zeros(len(C)), C, z)) / norm(z)
        yield Check.of("perturbation", max(change - s[-1], 0), self.rounding * s[0])
        length = math.hypot(1, norm(self._solution.rounded() * to_z))
        error = norm(self._solution.error(answer) * to_z)
        yield Check.of("forward error", error, self.rounding * self.condition * length)

    def digits(self, answer: Array) -> float:
        return correct_digits(self._solution.normwise_error(answer), self.dtype)

    @property
    def rounding(self) -> float:
        return (max(self._weighted.shape) + 4) * self.u

    @cached_property
    def condition(self) -> float:
        """σ₁/g. Beyond 10¹⁵ or so, only a lower bound."""
        s = self._singular_values
        gap = np.linalg.svd(self._weighted[:, :-1], compute_uv=False)[-1] - s[-1]
        return float(s[0] / gap) if gap > s[0] * 2.0**-60 else 2.0**60

    def no_promise(self, claim: str) -> str | None:
        if not self.informative(self.condition):
            return "within rounding, the problem has no solution or no unique one"
        return super().no_promise(claim)

    @cached_property
    def exponents(self) -> list[int]:
        return [exponent(np.column_stack([self.A, self.b]))]

    @cached_property
    def _weighted(self) -> Array:
        """A multiple of C with a norm near 1, and zero rows added if it is wide."""
        parts = (self._rows[:, None], np.column_stack([self.A, self.b]), self._columns)
        rows, data, columns = (scaled(part, -exponent(part)) for part in parts)
        C = rows * data * columns
        return np.pad(scaled(C, -exponent(C)), [(0, max(C.shape[1] - len(C), 0)), (0, 0)])

    @cached_property
    def _singular_values(self) -> Array:
        return np.linalg.svd(self._weighted, compute_uv=False)

    @cached_property
    def _solution(self) -> Exact:
        return Exact(self.exact)

    def too_costly(self) -> bool:
        return decomposition_too_costly(self._weighted)
