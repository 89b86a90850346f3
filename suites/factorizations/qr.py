"""The task `qr`: the QR factorization, with or without column pivoting."""

import math
from collections.abc import Iterator
from functools import cached_property
from typing import Any, ClassVar

import numpy as np
from numpy.random import Generator

import matassay
from matassay import Check, InputError
from matassay.reference._common.rank import column_basis
from matassay.reference._short import factors
from matassay.reference.factorizations.qr import qr

from ..kit.arithmetic import Array, Exact, correct_digits, defect, orthogonality_defect, scaled
from ..kit.columns import Balanced, answer_indices, column_exponents
from ..kit.dense import DenseTask
from ..kit.facts import MatrixFacts
from ..kit.mistakes import adjoint, in_part
from ..kit.operands import answer_array, answer_parts, is_hermitian, operands, require_matrix

Factors = tuple[Array, ...]


@matassay.task("qr")
class QRFactorization(DenseTask):
    """``f(A) -> Q, R``, or ``Q, R, P`` with column pivoting: A[:, P] = Q R, thin or full.

    Returning P promises that the longest remaining column was taken at each step. With aⱼ the
    columns of A[:, P] and τ = (max(m, n) + 4)·u, taking the largest over j:

    triangle
        Column j of R below the diagonal, over τ‖aⱼ‖.
    residual
        Column j of A[:, P] − Q R, over τ‖aⱼ‖.
    orthogonality
        ‖Qᴴqⱼ − eⱼ‖ over τ, for every column returned.
    pivot order
        How far ‖R[k:, j]‖ exceeds |r_kk| for k < j, over √u·‖R[k:, j]‖ + τ‖aⱼ‖. The first
        term is the accuracy of downdated lengths, so near-ties may go either way.
    forward error
        The error in qⱼ, and in column j of R relative to ‖aⱼ‖, over κτ. It covers the leading
        independent columns of Q and rows of R, which are unique up to sign. κ is the condition
        of those columns of A, each scaled to unit length.

    The claim ``squared`` allows κ² times the loss of orthogonality, and κ times the other errors.
    """

    claims = ("stable", "squared")
    backward_claims = claims
    explanations: ClassVar = {
        "triangle": "R is not upper triangular",
        "residual": "Q R does not reproduce every column of A",
        "orthogonality": "the columns of Q are not orthonormal",
        "pivot order": "a column was taken although a longer one remained",
        "forward error": "Q and R are further from the true factors than the condition allows",
    }
    _mistakes: ClassVar = {
        "it returns the adjoint of Q": in_part(0, adjoint),
        "the entries of R below the diagonal were not cleared": in_part(1, np.triu),
    }
    axes = ("mn",)
    returns: ClassVar = {"Q": "mk|mm", "R": "kn|mn"}
    _takes_empty = _grows_with_input = True
    reference_version = 1

    def __init__(self, A: Any) -> None:
        (self.A,) = operands(A=A)
        require_matrix(self.A)
        super().__init__(self.A)
        self._reorderings = {np.arange(self.A.shape[1]).tobytes(): self}

    @classmethod
    def from_matrix(cls, A: Array, rng: Generator) -> dict[str, tuple[Array]]:
        # The many square matrices made for other tasks would repeat what the rest show here.
        m, n = A.shape
        if m == n and (6 < n <= 50 or (n > 2 and is_hermitian(A))):
            raise InputError("smaller and rectangular matrices stand in for this one")
        return {"": (A,)}

    def reference(self, digits: int) -> tuple[Array, Array]:
        return qr(self.A, digits)

    def _short_reference(self) -> tuple[Array, Array]:
        return factors.qr(self.A)

    def read(self, output: Any) -> Factors:
        pivoted = isinstance(output, tuple | list) and len(output) == 3
        Q, R, *P = answer_parts(output, *("QRP" if pivoted else "QR"))
        (m, n), k = self.A.shape, min(self.A.shape)
        Q = answer_array("Q", Q, (m, k), (m, m))
        R = answer_array("R", R, (Q.shape[1], n))
        if not pivoted:
            return Q, R
        return Q, R, answer_indices("P", answer_array("P", P[0], (n,)), n)

    def checks(self, answer: Factors, claim: str) -> Iterator[Check]:
        ordered, Q = self._reordered(answer), answer[0]
        columns, tau = ordered.columns, self.rounding
        R = scaled(answer[1], columns.powers)
        loss = ordered.leading_condition if claim == "squared" else 1.0
        yield Check.of("triangle", columns.relative(np.tril(R, -1)), loss * tau)
        yield Check.of("residual", columns.relative(defect(columns.matrix, Q, R)), loss * tau)
        yield Check.of("orthogonality", orthogonality_defect(Q), loss**2 * tau)
        if len(answer) == 3:
            yield Check("pivot order", self._worst_pivot(answer[1], columns))
        if ordered._goes_without_reference:
            return
        kappa = loss * ordered.leading_condition
        if self.informative(kappa):
            yield Check.of("forward error", ordered._factor_error(Q, answer[1]), kappa * tau)

    def digits(self, answer: Factors) -> float:
        """Those of the worst column of the factors' unique part, or of their product."""
        ordered, (Q, R) = self._reordered(answer), answer[:2]
        in_factors, columns = ordered._factor_error(Q, R), ordered.columns
        in_product = columns.relative(defect(columns.matrix, Q, scaled(R, columns.powers)))
        return correct_digits(np.max([in_factors, in_product]), self.dtype)

    def _reordered(self, answer: Factors) -> "QRFactorization":
        """The problem without pivoting that the answer's Q and R solve."""
        if len(answer) == 2:
            return self
        key = answer[2].tobytes()
        if key not in self._reorderings:
            other = self._reorderings[key] = QRFactorization(self.A[:, answer[2]])
            other._backward_only, other._all_digits = self._backward_only, self._all_digits
        return self._reorderings[key]

    def _worst_pivot(self, R: Array, columns: Balanced) -> float:
        R = abs(scaled(R, -self.facts.exponent))
        remaining = np.hypot.accumulate(R[::-1], axis=0)[::-1][: min(R.shape)]
        excess = np.triu(remaining - R.diagonal()[:, None], 1)
        lengths = np.ldexp(columns.lengths, -columns.powers - self.facts.exponent)
        allowed = math.sqrt(self.u) * remaining + self.rounding * lengths
        return float((excess[excess > 0] / allowed[excess > 0]).max(initial=0))

    @cached_property
    def columns(self) -> Balanced:
        # A zero column is measured against the whole of A.
        if self.A.any(axis=0).all():
            return Balanced(self.A)
        return Balanced(self.A, self.facts.norm or np.finfo(float).tiny)

    @cached_property
    def exponents(self) -> list[int]:
        return column_exponents(self.A).tolist()

    @cached_property
    def independent(self) -> int:
        """How many leading columns are independent."""
        return sum(k == j for k, j in enumerate(column_basis(self.A, self.facts.rank)))

    @cached_property
    def leading_condition(self) -> float:
        if not self.independent:
            return 1.0
        unit = self.columns.matrix / self.columns.lengths
        return MatrixFacts(unit[:, : self.independent]).condition

    def _factor_error(self, Q: Array, R: Array) -> float:
        if not (k := self.independent):
            return 0.0
        exact_Q, exact_R = self._unique_part
        # The signs are read from Q: a tiny diagonal entry of R would not settle them.
        signs = np.exp(1j * np.angle((exact_Q.rounded().conj() * Q[:, :k]).sum(axis=0)))
        signs = signs if Q.dtype.kind == "c" else signs.real.round()
        in_Q = np.linalg.norm(exact_Q.error(Q[:, :k] * signs.conj()), axis=0).max()
        in_R = self.columns.relative(exact_R.error(signs[:, None] * R[:k], self.columns.powers))
        return float(np.max([in_Q, in_R]))

    @cached_property
    def _unique_part(self) -> tuple[Exact, Exact]:
        Q, R = self._true_answer
        return Exact(Q[:, : self.independent]), Exact(R[: self.independent])

    def excuse(self, outcome: Any, claim: str) -> str | None:
        if claim == "squared":
            kappa = self.leading_condition
            if self.independent < min(self.A.shape) or not self.informative(kappa**2):
                return "the squared condition number leaves no digits to promise"
            if "moderate-scale" not in self.facts.tags:
                return "the squared norm nears the edge of the floating-point range"
        if reason := super().excuse(outcome, "stable"):
            return reason
        return self._numerically_singular() if isinstance(outcome, Exception) else None

    def too_costly(self) -> bool:
        return min(self.A.shape) > 130 or self.A.size > 1e5
