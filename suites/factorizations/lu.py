"""The task `lu`: triangular factors of a square matrix."""

import math
from collections.abc import Iterator, Mapping
from typing import Any, ClassVar

import numpy as np
from numpy.random import Generator

import matassay
from matassay import Check
from matassay.reference.factorizations.lu import lu

from ..kit.arithmetic import Array, correct_digits, defect, largest_column, residual, scaled
from ..kit.dense import DenseTask
from ..kit.mistakes import in_part, reordered
from ..kit.operands import answer_array, answer_parts, is_hermitian, operands, require_square

Factors = tuple[Array, Array, Array]


@matassay.task("lu")
class TriangularFactors(DenseTask):
    """``f(A) -> P, L, U``: a permutation, a lower and an upper triangle with A = P L U.

    Also accepted: ``L, U`` alone, without pivoting; and for P the indices p with A = (L U)[p].
    Any pivots will do, and the diagonal may be shared between L and U in any way, so factors are
    judged by their product. The reference pivots by rows and has a unit L. With τ = (n + 4)·u:

    permutation
        P is exactly a permutation matrix.
    triangular
        L and U are exactly zero on the other side of the diagonal.
    backward error
        The largest column of A − P L U, over τ‖A‖.

    The largest column of |L||U|, over ‖A‖, is recorded as ``growth``.
    """

    explanations: ClassVar = {
        "permutation": "P is not a permutation matrix",
        "triangular": "L is not lower triangular, or U not upper",
        "backward error": "the product of the factors is not the matrix given",
    }
    _mistakes: ClassVar = {
        "its P has P A = L U, and should have A = P L U": in_part(0, np.transpose),
        "it returns P last": reordered(2, 0, 1),
    }
    axes = ("nn",)
    returns: ClassVar = {"P": "nn|n", "L": "nn", "U": "nn"}
    _takes_empty = _grows_with_input = _needs_no_reference = True
    reference_version = 1

    def __init__(self, A: Any) -> None:
        (self.A,) = operands(A=A)
        require_square(self.A)
        super().__init__(self.A)

    @classmethod
    def from_matrix(cls, A: Array, rng: Generator) -> dict[str, tuple[Array]]:
        """Beyond the smallest, symmetric matrices add little to the others."""
        require_square(A)
        return {} if len(A) > 2 and is_hermitian(A) else {"": (A,)}

    def reference(self, digits: int) -> Factors:
        return lu(self.A, digits)

    def read(self, output: Any) -> Factors:
        shape = self.A.shape
        if isinstance(output, tuple | list) and len(output) == 2:
            output = (np.arange(len(self.A)), *output)
        P, L, U = answer_parts(output, "P", "L", "U")
        P = answer_array("P", P, shape, shape[:1])
        if P.ndim == 1:
            P = np.equal.outer(P, np.arange(len(P))).astype(float)
        return P, answer_array("L", L, shape), answer_array("U", U, shape)

    def checks(self, answer: Factors, claim: str) -> Iterator[Check]:
        P, L, U = answer
        yield Check("permutation", 0.0 if _permutes(P) else math.inf)
        yield Check("triangular", math.inf if np.triu(L, 1).any() or np.tril(U, -1).any() else 0.0)
        yield Check.of("backward error", self._defect(answer), self.rounding * self.facts.norm)

    def digits(self, answer: Factors) -> float:
        """Those of the product, which alone is unique."""
        return correct_digits(self._defect(answer) / (self.facts.norm or 1), self.dtype)

    def metrics(self, answer: Factors) -> Mapping[str, float]:
        L, U = self._balanced(answer)
        growth = largest_column(abs(L) @ abs(U)) / (self.facts.norm or 1)
        return {"growth": growth} if math.isfinite(growth) else {}

    def _balanced(self, answer: Factors) -> tuple[Array, Array]:
        """Factors of ``facts.unit``, with every column of L of order 1."""
        _, L, U = answer
        sizes = abs(L).max(axis=0)
        powers = np.frexp(sizes)[1]
        U = np.where(sizes[:, None] > 0, U, 0)
        return scaled(L, -powers), scaled(U, powers[:, None] - self.facts.exponent)

    def _defect(self, answer: Factors) -> float:
        P, A, (L, U) = answer[0], self.facts.unit, self._balanced(answer)
        # Factors that have grown cancel in their product, which then needs every bit.
        subtract = defect if abs(U).max() < 2**12 else residual
        return largest_column(subtract(A[P.argmax(axis=0)] if _permutes(P) else P.T @ A, L, U))

    def excuse(self, outcome: Any, claim: str) -> str | None:
        reason = super().excuse(outcome, claim)
        if reason or not isinstance(outcome, Exception):
            return reason
        if self.facts.rank < len(self.A):
            return "refused a singular matrix"
        return self._numerically_singular()

    def too_costly(self) -> bool:
        return len(self.A) > 150


def _permutes(P: Array) -> bool:
    ones = P == 1
    return bool((ones == P).all() and ones.any(axis=0).all() and (ones.sum(axis=1) == 1).all())
