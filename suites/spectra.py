"""What `eigh` and `svd` share: weighing a list of values against the reference."""

from collections.abc import Iterator, Mapping
from functools import cached_property
from typing import Any

import numpy as np

from matassay import Check

from .arithmetic import Array, Exact, correct_digits, scaled
from .matrix_task import MatrixTask


class SpectrumTask(MatrixTask):
    """A task whose answer holds sorted values, each determined to τ‖A‖."""

    #: The values' place in the answer, and their name in checks.
    position: int
    values: str
    reference_version = 1

    def relative_condition(self) -> float | None:
        """What multiplies τ in each value's relative error, where A determines them that well."""
        raise NotImplementedError

    def order_check(self, ascending: Array) -> Check:
        unit = scaled(ascending.real, -self.facts.exponent)
        descent = (np.maximum.accumulate(unit) - unit).max()
        return Check.of("order", descent, self.rounding * self.facts.norm)

    def value_checks(self, values: Array, claim: str, loss: float = 1.0) -> Iterator[Check]:
        yield Check.of(self.values, self._error(values), loss * self.rounding * self.facts.norm)
        kappa = self.relative_condition() if claim == "relative" else None
        if kappa is not None and self.informative(kappa):
            # A value near the subnormal range has no relative accuracy to keep.
            normal = abs(self._spectrum.rounded()) > float(np.finfo(self.dtype).tiny) / self.u
            error = self._spectrum.relative_errors(values)[normal].max(initial=0)
            yield Check.of("relative accuracy", error, kappa * self.rounding)

    def digits(self, answer: tuple[Array, ...]) -> float:
        """Those of the least accurate value, so that a lost small value shows."""
        errors = self._spectrum.relative_errors(answer[self.position])
        return correct_digits(errors.max(), self.dtype)

    def metrics(self, answer: Any) -> Mapping[str, float]:
        normwise = self._error(answer[self.position]) / (self.facts.norm or 1)
        return {"normwise_digits": correct_digits(normwise, self.dtype)}

    @cached_property
    def _spectrum(self) -> Exact:
        return Exact(self.exact[self.position])

    def _error(self, values: Array) -> float:
        return abs(self._spectrum.error(values, -self.facts.exponent)).max()

    def too_costly(self) -> bool:
        short, long = sorted(self.A.shape)
        complex_factor = 4 if self.dtype.kind == "c" else 1
        return complex_factor * short**2 * (3 * short + long) > 2.2e8 or short * long > 1e6
