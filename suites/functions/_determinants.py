"""The base of `det` and `slogdet`: how far rounding can move a determinant.

Values and bounds are mpmath numbers, since those have no range to leave.
"""

import math
from collections.abc import Iterator
from functools import cached_property
from typing import Any, ClassVar

import numpy as np
import scipy.linalg
from mpmath import mp
from numpy.random import Generator

from matassay._core.verdicts import THRESHOLD

from ..kit.arithmetic import Array, scaled
from ..kit.dense import DenseTask
from ..kit.facts import MatrixFacts

#: Enough for the difference of two numbers that agree in double precision.
BITS = 120
#: Nobody expands a larger determinant, and the bound for doing so soon says nothing.
_LARGEST_EXPANSION = 4


class DeterminantTask(DenseTask):
    """A task ``f(A)`` whose answer stands for the determinant of A."""

    claims = ("stable", "relative", "expansion")
    backward_claims = claims
    properties: ClassVar = {**DenseTask.properties, "modest-products": "extreme-products"}
    axes = ("nn",)
    benchmark_families = ("unit-determinant",)
    reference_version = 1
    _takes_empty = True

    def __init__(self, A: Any) -> None:
        self.accept(A=A)

    @classmethod
    def from_matrix(cls, A: Array, rng: Generator) -> dict[str, tuple[Array]]:
        return {"": cls(A).args}

    def tags(self) -> Iterator[str]:
        yield from super().tags()
        B, powers = self._by_columns
        s = B.svd[1][: self.facts.rank]
        sizes = np.sort(powers)[::-1][: len(s)] + B.exponent + np.log2(np.maximum(s, 2.0**-60))
        reach = max(sizes[sizes > 0].sum(), -sizes[sizes < 0].sum())
        if reach < -np.finfo(self.dtype).minexp:
            yield "modest-products"

    def too_costly(self) -> bool:
        return len(self.A) > 250

    def exact_value(self) -> Any:
        """The determinant that the reference stands for."""
        raise NotImplementedError

    @cached_property
    def value(self) -> Any:
        """The determinant: the reference's, or one that errs by a fraction of any `movement`."""
        with mp.workprec(BITS):
            if not self.too_costly():
                return self.exact_value()
            if self.facts.rank < len(self.A):
                return mp.mpf(0)
            B, powers = self._by_columns
            return _by_reflections(B.A) * mp.ldexp(1, int(powers.sum()))

    def movement(self, claim: str) -> Any:
        """How far the errors that the claim allows can move the determinant."""
        moved = self._normwise
        if claim == "relative" or self._is_diagonal:
            moved = min(moved, self._linewise)
        if claim == "expansion" and len(self.A) <= _LARGEST_EXPANSION:
            rows, columns = (mp.fprod(_lengths(M)) for M in (self.A, self.A.T))
            moved = max(moved, self.rounding * min(rows, columns))
        return moved

    @cached_property
    def log_rounding(self) -> float:
        """The error of a sum of the pivots' logarithms."""
        B, powers = self._by_columns
        of_columns = abs(powers + B.exponent).sum() * math.log(2)
        of_rest = abs(np.log(np.maximum(B.svd[1], self.u))).sum()
        return float(self.u * math.sqrt(len(self.A)) * (of_columns + of_rest))

    def relative_error(self, computed: Any) -> float:
        """If the determinant is zero, against the size of the terms that cancel in it."""
        with mp.workprec(BITS):
            exact = self.exact_value()
            size = abs(exact) or self._normwise / self.rounding or 1
            return float(abs(computed - exact) / size)

    @cached_property
    def _is_diagonal(self) -> bool:
        return np.count_nonzero(self.A) == np.count_nonzero(self.A.diagonal())

    @cached_property
    def _by_columns(self) -> tuple[MatrixFacts, Array]:
        return _balanced(self.A)

    @cached_property
    def _normwise(self) -> Any:
        return _movement(self.facts, self.rounding)

    @cached_property
    def _linewise(self) -> Any:
        """A method may factor A or its transpose, so it gets the worse of the two."""
        info, bounds = np.finfo(self.dtype), []
        for B, powers in (self._by_columns, _balanced(self.A.T)):
            spacing = 2.0 ** min(0, info.minexp - info.nmant - int(powers.min()))
            rounding = self.rounding + len(self.A) * spacing
            bounds.append(mp.ldexp(_movement(B, rounding), int(powers.sum())))
        return max(bounds)


def _balanced(A: Array) -> tuple[MatrixFacts, Array]:
    """The facts of A with each column j divided by 2^powers[j], and those powers."""
    powers = np.frexp(np.maximum(abs(A.real), abs(A.imag)).max(axis=0))[1]
    return MatrixFacts(scaled(A, -powers)), powers


def _lengths(A: Array) -> list[Any]:
    """The 1-norms of the rows."""
    return [mp.fsum(row, absolute=True) for row in A.tolist()]


def _movement(facts: MatrixFacts, rounding: float) -> Any:
    """A bound on |det(A + E) − det A| for ‖E‖_F ≤ rounding·‖A‖.

    It is Π(σ + ε) − Πσ, or Πσ·(exp(ε‖A⁻¹‖_F) − 1) if that is less. Neither is linear in ε, so
    they are taken at the threshold and divided by it.
    """
    s, epsilon = facts.svd[1], THRESHOLD * rounding * facts.norm
    if not epsilon:
        return mp.mpf(0)
    # Smaller values are the noise of the SVD.
    s = np.maximum(s, facts.norm * 2.0**-60)
    growth = min(np.log1p(epsilon / s).sum(), np.linalg.norm(epsilon / s))
    moved = mp.exp(math.fsum(np.log(s))) * mp.expm1(float(growth)) / THRESHOLD
    return mp.ldexp(moved, facts.n * facts.exponent)


def _by_reflections(A: Array) -> Any:
    """From Householder's QR, which unlike elimination has no growth to fear."""
    (packed, scalars), _ = scipy.linalg.qr(A, mode="raw")
    # The reflector I − t v vᴴ has the determinant −t over its conjugate.
    turns = [-t / t.conjugate() for t in scalars.tolist() if t]
    return mp.fprod([*turns, *packed.diagonal().tolist()])
