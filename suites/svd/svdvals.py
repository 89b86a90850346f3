"""The task `svdvals`: the singular values alone."""

import math
from collections.abc import Iterator
from typing import ClassVar

import numpy as np
from numpy.random import Generator

import matassay
from matassay import Check
from matassay.reference._short.spectra import singular_values
from matassay.reference.svd.svd import svd

from ..kit.arithmetic import Array, scaled
from ..kit.mistakes import ASCENDING, UNSORTED
from ..kit.spectra import order_check
from ._singular_values import SingularValueTask, is_ordinary_square


@matassay.task("svdvals")
class SingularValues(SingularValueTask):
    """``f(A) -> s``: the min(m, n) singular values, descending.

    With s* the reference and τ = (max(m, n) + 4)·u, taking the largest over j:

    sign
        Fails if any s_j is negative.
    order
        How far s rises above an earlier value, over τ‖A‖.
    singular values
        |s_j − s*_j| over τ‖A‖; over s*₁/s*_min times that for the claim ``squared``. Where a
        reference is too costly, LAPACK's values in double precision stand in for s*.
    relative accuracy
        For the claim ``relative``: |s_j − s*_j|/s*_j over τκ, with κ as in the task `svd`.
    """

    claims = ("stable", "squared", "relative")
    backward_claims = ("stable", "squared")
    explanations: ClassVar = {
        "sign": "a singular value is negative",
        "order": "the singular values are not in descending order",
        "singular values": "the singular values are wrong",
        "relative accuracy": "small singular values are lost, though A determines them well",
    }
    _mistakes: ClassVar = {ASCENDING: np.flip, UNSORTED: lambda s: np.sort(s)[::-1]}
    returns: ClassVar = {"s": "k"}
    _takes_empty = _grows_with_input = True
    axes = ("mn",)

    @classmethod
    def from_matrix(cls, A: Array, rng: Generator) -> dict[str, tuple[Array]]:
        return {} if is_ordinary_square(A) else {"": (A,)}

    def reference(self, digits: int) -> Array:
        return svd(self.A, digits)[1]

    def _short_reference(self) -> Array:
        return singular_values(self.A, self.facts.rank)

    def values_in(self, answer: Array) -> Array:
        return answer

    def checks(self, answer: Array, claim: str) -> Iterator[Check]:
        loss = self.condition if claim == "squared" else 1.0
        yield Check("sign", math.inf if (answer.real < 0).any() else 0.0)
        yield order_check(self, answer[::-1])
        if self._goes_without_reference:
            error = abs(scaled(answer, -self.facts.exponent) - self.facts.svd[1]).max()
            yield Check.of("singular values", error, loss * self.rounding * self.facts.norm)
        yield from self.value_checks(answer, claim, loss)
