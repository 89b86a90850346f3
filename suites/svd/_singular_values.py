"""The base of the tasks whose answer holds the singular values."""

import math
from collections.abc import Iterable, Iterator, Mapping
from functools import cached_property
from typing import Any

import numpy as np

from matassay import Check

from ..kit.arithmetic import Array
from ..kit.dense import DenseTask
from ..kit.facts import facts_of
from ..kit.operands import operands, require_matrix
from ..kit.spectra import Spectrum, decomposition_too_costly


class SingularValueTask(DenseTask):
    """A task ``f(A)`` whose values are the singular values of A."""

    properties = DenseTask.properties | {"graded-bidiagonal": "not-graded-bidiagonal"}
    reference_version = 1

    def __init__(self, A: Any) -> None:
        (self.A,) = operands(A=A)
        require_matrix(self.A)
        super().__init__(self.A)

    def tags(self) -> Iterable[str]:
        graded = self._is_bidiagonal and (self._scaled_condition() or math.inf) > 10
        return {*super().tags(), *(["graded-bidiagonal"] if graded else [])}

    def relative_condition(self) -> float | None:
        return 1.0 if self._is_bidiagonal else self._scaled_condition()

    def _scaled_condition(self) -> float | None:
        tall = self.facts if self.facts.m >= self.facts.n else facts_of(self.A.T)
        return tall.columns_scaled.condition if self.facts.rank == min(self.A.shape) else None

    def values_in(self, answer: Any) -> Array:
        return answer[1]

    def exact_values(self) -> Array:
        return self.values_in(self._true_answer)

    @cached_property
    def spectrum(self) -> Spectrum:
        # A bidiagonal matrix can have values that underflow once it is scaled to a norm of 1.
        return Spectrum(self, self.exact_values(), max(self.facts.exponent, 0))

    def value_checks(self, s: Array, claim: str, loss: float = 1.0) -> Iterator[Check]:
        yield self.spectrum.check("singular values", s, loss)
        if claim == "relative":
            yield from self.spectrum.relative_checks(s, self.relative_condition())

    def caveat(self, answer: Any, claim: str) -> str | None:
        if claim != "relative":
            return None
        why_not = "A is neither bidiagonal, nor well-conditioned once its columns are scaled"
        return self.spectrum.relative_caveat(self.relative_condition(), why_not)

    def digits(self, answer: Any) -> float:
        return self.spectrum.digits(self.values_in(answer))

    def metrics(self, answer: Any) -> Mapping[str, float]:
        return self.spectrum.metrics(self.values_in(answer))

    def too_costly(self) -> bool:
        return decomposition_too_costly(self.A)

    @cached_property
    def _is_bidiagonal(self) -> bool:
        """Upper or lower, of any shape. Its entries determine every singular value."""
        below, on, above = (np.count_nonzero(self.A.diagonal(k)) for k in (-1, 0, 1))
        return bool(np.count_nonzero(self.A) == on + max(below, above))

    def excuse(self, outcome: Any, claim: str) -> str | None:
        if claim == "squared" and self.facts.rank < min(self.A.shape):
            return "the squared condition number leaves no digits to promise"
        return super().excuse(outcome, claim)


def is_ordinary_square(A: Array) -> bool:
    """Of order 3 to 64, full rank and moderate scale, and not bidiagonal.

    The families hold many such matrices, mostly to try pivoting and eigenvectors. The tasks
    that rest on the SVD leave them out, but for orders 25 and 26, where LAPACK changes method.
    """
    if not 3 <= A.shape[0] == A.shape[1] <= 64 or len(A) in (25, 26):
        return False
    tags = facts_of(A).tags
    return {"full-rank", "moderate-scale"} <= tags and "bidiagonal" not in tags
