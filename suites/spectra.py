"""What `eigh` and `svd` share: weighing a list of values against the reference."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from matassay import Check

from .arithmetic import Array, correct_digits, error_of, relative_errors, scaled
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
        error = abs(error_of(values, self.exact[self.position], -self.facts.exponent)).max()
        yield Check.of(self.values, error, loss * self.rounding * self.facts.norm)
        kappa = self.relative_condition() if claim == "relative" else None
        if kappa is not None and self.informative(kappa):
            errors = relative_errors(values, self.exact[self.position])
            # A value in the subnormal range has no relative accuracy to keep.
            normal = abs(self.exact[self.position]) > float(np.finfo(self.dtype).tiny) / self.u
            yield Check.of("relative accuracy", errors[normal].max(initial=0), kappa * self.rounding)

    def digits(self, answer: tuple[Array, ...]) -> float:
        """Those of the least accurate value, so that a lost small value shows."""
        errors = relative_errors(answer[self.position], self.exact[self.position])
        return correct_digits(errors.max(), self.dtype)

    def metrics(self, answer: Any) -> Mapping[str, float]:
        error = error_of(answer[self.position], self.exact[self.position], -self.facts.exponent)
        normwise = abs(error).max() / (self.facts.norm or 1)
        return {"normwise_digits": correct_digits(normwise, self.dtype)}

    def too_costly(self) -> bool:
        short, long = sorted(self.A.shape)
        complex_factor = 4 if self.dtype.kind == "c" else 1
        return complex_factor * short**2 * (3 * short + long) > 2.2e8 or short * long > 1e6
