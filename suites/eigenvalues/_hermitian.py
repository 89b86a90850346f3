"""The base of the tasks whose answer holds the eigenvalues of a Hermitian matrix."""

from collections.abc import Iterator
from functools import cached_property
from typing import Any, ClassVar

from numpy.random import Generator

from matassay import Check

from ..kit.arithmetic import Array
from ..kit.dense import DenseTask
from ..kit.operands import is_hermitian
from ..kit.spectra import Spectrum, decomposition_too_costly


class HermitianTask(DenseTask):
    """A task ``f(A)`` whose values are the ascending eigenvalues of A."""

    claims = ("stable", "relative")
    explanations: ClassVar = {
        "order": "the eigenvalues are not in ascending order",
        "eigenvalues": "the eigenvalues are wrong",
        "relative accuracy": "small eigenvalues are lost, though the matrix determines them well",
    }
    _takes_empty = _grows_with_input = True
    axes = ("nn",)
    reference_version = 1

    def __init__(self, A: Any) -> None:
        self._accept_hermitian(A)

    @classmethod
    def from_matrix(cls, A: Array, rng: Generator) -> dict[str, tuple[Array]]:
        return {"": (A,)} if is_hermitian(A) else {}

    def values_in(self, answer: Any) -> Array:
        return answer[0]

    def value_checks(self, w: Array, claim: str) -> Iterator[Check]:
        yield self._spectrum.check("eigenvalues", w)
        if claim == "relative":
            yield from self._spectrum.relative_checks(w, self.relative_condition())

    def caveat(self, answer: Any, claim: str) -> str | None:
        if claim != "relative":
            return None
        why_not = "A is not positive definite and well-conditioned once its diagonal is scaled"
        return self._spectrum.relative_caveat(self.relative_condition(), why_not)

    def digits(self, answer: Any) -> float:
        return self._spectrum.digits(self.values_in(answer))

    def metrics(self, answer: Any) -> dict[str, float]:
        return self._spectrum.metrics(self.values_in(answer))

    def too_costly(self) -> bool:
        return decomposition_too_costly(self.A)

    @cached_property
    def _spectrum(self) -> Spectrum:
        return Spectrum(self, self.values_in(self._true_answer))

    def relative_condition(self) -> float | None:
        spectrum = self.facts.diagonal_scaled_spectrum
        return spectrum[-1] / spectrum[0] if spectrum is not None and spectrum[0] > 0 else None
