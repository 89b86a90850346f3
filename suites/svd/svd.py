"""The task `svd`: the singular value decomposition."""

import math
from collections.abc import Iterator
from typing import ClassVar

import numpy as np
from numpy.random import Generator

import matassay
from matassay import Check
from matassay.reference._short.spectra import singular_values
from matassay.reference.svd.svd import svd

from ..kit import mistakes
from ..kit.arithmetic import Array, defect, is_large, largest_column, orthogonality_defect, scaled
from ..kit.spectra import order_check
from ._singular_values import SingularValueTask


@matassay.task("svd")
class SingularValueDecomposition(SingularValueTask):
    """``f(A) -> U, s, Vh``: A = U diag(s) Vh, thin or full, with s descending.

    With s* the reference, κ = s*₁/s*_min and τ = (max(m, n) + 4)·u, taking the largest over j:

    sign
        Fails if any s_j is negative.
    order
        How far s rises above an earlier value, over τ‖A‖.
    residual
        Column j of A − U diag(s) Vh, over τ‖A‖.
    orthogonality
        ‖Uᴴu_j − e_j‖ and ‖Vᴴv_j − e_j‖ over τ, for every column returned.
    singular values
        |s_j − s*_j| over τ‖A‖. Where A is too large for a reference, u_jᴴ(A − U diag(s) Vh)v_j
        stands in for the difference.
    relative accuracy
        For the claim ``relative``: |s_j − s*_j|/s*_j over τκ. The entries of a bidiagonal A,
        upper or lower, determine every value, so there κ = 1. Otherwise it is the condition of A
        with its columns scaled to unit length (its rows, if there are fewer rows than columns).
        A bidiagonal for which that exceeds 10 is a ``graded-bidiagonal``. A method that promises
        only the scaled condition, as Jacobi's does, requires ``not-graded-bidiagonal`` or declares
        the failure.

    The claim ``squared`` allows κ times the residual and the error in s, and κ² times the
    loss of orthogonality.
    """

    claims = ("stable", "squared", "relative")
    backward_claims = ("stable", "squared")
    explanations: ClassVar = {
        "sign": "a singular value is negative",
        "order": "the singular values are not in descending order",
        "residual": "U diag(s) Vh does not reproduce A",
        "orthogonality": "the singular vectors are not orthonormal",
        "singular values": "the singular values are wrong",
        "relative accuracy": "small singular values are lost, though A determines them well",
    }
    _mistakes: ClassVar = {
        "it returns V, and should return its adjoint Vh": mistakes.in_part(2, mistakes.adjoint),
        "it returns the transpose of V, without conjugating": mistakes.in_part(2, np.conj),
        mistakes.ASCENDING: lambda answer: (answer[0][:, ::-1], answer[1][::-1], answer[2][::-1]),
        mistakes.UNSORTED: mistakes.triples_sorted,
        "it returns s before U": mistakes.reordered(1, 0, 2),
    }
    _takes_empty = _grows_with_input = True
    axes = ("mn",)
    returns: ClassVar = {"U": "mk|mm", "s": "k", "Vh": "kn|nn"}

    @classmethod
    def from_matrix(cls, A: Array, rng: Generator) -> dict[str, tuple[Array]]:
        return {"": (A,)}

    def reference(self, digits: int) -> tuple[Array, Array, Array]:
        return svd(self.A, digits)

    def _short_reference(self) -> tuple[None, Array, None]:
        return None, singular_values(self.A, self.facts.rank), None

    def checks(self, answer: tuple[Array, Array, Array], claim: str) -> Iterator[Check]:
        U, s, Vh = answer
        k, loss = len(s), self.condition if claim == "squared" else 1.0
        yield Check("sign", math.inf if (s.real < 0).any() else 0.0)
        yield order_check(self, s[::-1])
        errors = self._residual(U[:, :k], scaled(s, -self.facts.exponent), Vh[:k])
        allowed = loss * self.rounding * self.facts.norm
        yield Check.of("residual", largest_column(errors), allowed)
        defects = [orthogonality_defect(U), orthogonality_defect(Vh.conj().T)]
        yield Check.of("orthogonality", np.max(defects), loss**2 * self.rounding)
        if is_large(self.A) and self.too_costly():
            # One wrong value spreads over all columns of the residual, and hides in each.
            shifts = np.vecdot(Vh[:k], U[:, :k].conj().T @ errors)
            yield Check.of("singular values", abs(shifts).max(), allowed)
        yield from self.value_checks(s, claim, loss)

    def _residual(self, U: Array, s: Array, Vh: Array) -> Array:
        US = U * s
        errors = defect(self.facts.unit, US, Vh)
        # Rounding U·S errs by u, which at large orders is nothing beside τ.
        if not is_large(self.A):
            errors += defect(US, U, np.diag(s)) @ Vh
        return errors
