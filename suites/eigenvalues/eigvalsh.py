"""The task `eigvalsh`: the eigenvalues of a Hermitian matrix alone."""

from collections.abc import Iterator
from functools import cached_property
from typing import ClassVar

import numpy as np

import matassay
from matassay import Check
from matassay.reference._short.spectra import eigenvalues
from matassay.reference.eigenvalues.eigh import eigh

from ..kit.arithmetic import Array, scaled
from ..kit.mistakes import DESCENDING, UNSORTED
from ..kit.spectra import order_check
from ._hermitian import HermitianTask


@matassay.task("eigvalsh")
class HermitianEigenvalues(HermitianTask):
    """``f(A) -> w``: the eigenvalues of Hermitian A, ascending.

    With w* the reference and τ = (n + 4)·u, taking the largest over j:

    order
        How far w falls below an earlier value, over τ‖A‖.
    eigenvalues
        |w_j − w*_j| over τ‖A‖. Where a reference is too costly, the Rayleigh quotients of LAPACK's
        eigenvectors in double precision stand in for w*.
    relative accuracy
        For the claim ``relative`` and positive definite A: |w_j − w*_j|/w*_j over τκ(K),
        where K is A scaled to a unit diagonal.
    """

    _mistakes: ClassVar = {DESCENDING: np.flip, UNSORTED: np.sort}
    returns: ClassVar = {"w": "n"}

    def reference(self, digits: int) -> Array:
        return eigh(self.A, digits)[0]

    def _short_reference(self) -> Array:
        return eigenvalues(self.A, self.facts.rank)

    def values_in(self, answer: Array) -> Array:
        return answer

    def checks(self, answer: Array, claim: str) -> Iterator[Check]:
        yield order_check(self, answer)
        if self._goes_without_reference:
            error = abs(scaled(answer, -self.facts.exponent) - self._quotients).max()
            yield Check.of("eigenvalues", error, self.rounding * self.facts.norm)
        yield from self.value_checks(answer, claim)

    @cached_property
    def _quotients(self) -> Array:
        """LAPACK's own values would agree with LAPACK's answer even where both were wrong."""
        V = np.linalg.eigh(self.facts.unit)[1]
        return np.sort(
            (V.conj() * (self.facts.unit @ V)).real.sum(axis=0) / (abs(V) ** 2).sum(axis=0)
        )
