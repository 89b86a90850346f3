"""The tasks `cholesky` and `cholesky-ul`: triangular factors of a positive definite matrix."""

from collections.abc import Iterator
from functools import cached_property
from typing import Any, ClassVar

import numpy as np
from numpy.random import Generator

import matassay
from matassay import Check
from matassay.reference._short import factors
from matassay.reference.factorizations.cholesky import cholesky

from ..kit.arithmetic import Array, gram_defect, largest_column, scaled
from ..kit.definite import definite_cases, diagonal_exponents, not_definite, scaled_condition
from ..kit.dense import DenseTask
from ..kit.mistakes import adjoint


class CholeskyFactor(DenseTask):
    """A task ``f(A) -> F``, with triangular F and A = F Fᴴ."""

    lower: ClassVar[bool]
    explanations: ClassVar = {
        "triangular": "the factor has entries on the wrong side of its diagonal",
        "positive diagonal": "the diagonal of the factor is not real and positive",
        "backward error": "the factor times its adjoint is not the matrix given",
        "forward error": "the factor is further from the true one than the condition allows",
    }
    _mistakes: ClassVar = {
        "it returns the upper factor for the lower one, or the reverse": adjoint,
        "it returns the transpose of the factor": np.transpose,
        "the other triangle was not cleared": np.tril,
        "it returns the upper factor, and the other triangle was not cleared": lambda R: np.tril(
            adjoint(R)
        ),
    }
    _takes_empty = _grows_with_input = True
    axes = ("nn",)
    returns: ClassVar = {"the factor": "nn"}
    reference_version = 1

    def __init__(self, A: Any) -> None:
        self._accept_hermitian(A)
        self.exponents = diagonal_exponents(self.A)

    @classmethod
    def from_matrix(cls, A: Array, rng: Generator) -> dict[str, tuple[Array]]:
        return definite_cases(A)

    def reference(self, digits: int) -> Array:
        order = slice(None, None, 1 if self.lower else -1)
        return cholesky(self.A[order, order], digits)[order, order]

    def _short_reference(self) -> Array:
        order = slice(None, None, 1 if self.lower else -1)
        return factors.cholesky(self.A[order, order])[order, order]

    def checks(self, answer: Array, claim: str) -> Iterator[Check]:
        K, L = scaled(self.A, self._powers + self._powers.T), scaled(answer, self._powers)
        s, diagonal = self._lengths, L.diagonal()
        wrong_side = abs((np.triu(L, 1) if self.lower else np.tril(L, -1)) / s).max()
        yield Check.of("triangular", wrong_side, self.rounding)
        phases = diagonal / abs(diagonal) if diagonal.all() else np.zeros(1)
        yield Check.of("positive diagonal", abs(phases - 1).max(), self.rounding)
        error = abs(gram_defect(K, L.conj().T) / s / s.T).max()
        yield Check.of("backward error", error, self.rounding)
        if self.informative(kappa := scaled_condition(self.facts)):
            yield Check.of("forward error", self.forward_error(answer), kappa * self.rounding)

    @cached_property
    def _powers(self) -> Array:
        """A column of the powers of two that bring each row of the factor to order 1."""
        return -(np.frexp(abs(self.A.diagonal()))[1][:, None] // 2)

    @cached_property
    def _lengths(self) -> Array:
        """A column of the lengths of those rows."""
        squares = scaled(abs(self.A.diagonal())[:, None], 2 * self._powers)
        return np.sqrt(np.where(squares > 0, squares, 1))

    def forward_error(self, answer: Array) -> float:
        """That of the least accurate row."""
        powers: Any = self._powers
        return largest_column((self._exact_parts[0].error(answer, powers) / self._lengths).T)

    def excuse(self, outcome: Any, claim: str) -> str | None:
        reason = super().excuse(outcome, claim)
        if reason or not isinstance(outcome, Exception):
            return reason
        return not_definite(self.facts, self.rounding)

    def too_costly(self) -> bool:
        return len(self.A) > 150


@matassay.task("cholesky")
class Cholesky(CholeskyFactor):
    """``f(A) -> L``: lower triangular L, of positive diagonal, with A = L Lᴴ.

    With L* the reference, sᵢ = √aᵢᵢ, K = A scaled to a unit diagonal and τ = (n + 4)·u, taking
    the largest over the entries or rows:

    triangular
        An entry l_ij on the wrong side of the diagonal, over τsᵢ.
    positive diagonal
        |lᵢᵢ − |lᵢᵢ||, over τ|lᵢᵢ|.
    backward error
        |A − L Lᴴ|ᵢⱼ over τsᵢsⱼ, so that grading excuses nothing.
    forward error
        Row i of L − L*, over τκ(K)sᵢ, while that bound says anything.

    A matrix that is not positive definite must be refused with `LinAlgError` or `ValueError`,
    which is recorded as inconclusive. A factor of it fails, and so does a NaN, unless it is JAX's.
    """

    lower = True


@matassay.task("cholesky-ul")
class ReverseCholesky(CholeskyFactor):
    """``f(A) -> U``: upper triangular U, of positive diagonal, with A = U Uᴴ.

    This is not the transpose of the usual factor, which has A = UᴴU. The checks are those of
    `cholesky`, with U for L: triangular, positive diagonal, backward error and forward error.
    """

    lower = False
