"""The task `eigh`: eigenvalues and eigenvectors of a Hermitian matrix."""

from collections.abc import Iterator
from typing import ClassVar

import numpy as np

import matassay
from matassay import Check
from matassay.reference._short.spectra import eigenvalues
from matassay.reference.eigenvalues.eigh import eigh

from ..kit import mistakes
from ..kit.arithmetic import INVERSE_GAP, Array, defect, is_large, largest_column, overlaps, scaled
from ..kit.eigenpairs import orthonormality_checks
from ..kit.spectra import order_check
from ._hermitian import HermitianTask


@matassay.task("eigh")
class HermitianEigenproblem(HermitianTask):
    """``f(A) -> w, V``: ascending eigenvalues and orthonormal eigenvectors of Hermitian A.

    With w* the reference and τ = (n + 4)·u, taking the largest over the pairs j:

    order
        How far w falls below an earlier value, over τ‖A‖.
    residual
        ‖A v_j − w_j v_j‖ over τ‖A‖.
    normalization
        |‖v_j‖² − 1| over τ.
    orthogonality
        ‖Vᴴv_j − e_j‖ over τ, against a threshold of 1000: MRRR and inverse iteration leave that
        much between vectors whose relative gap is 1/1000.
    eigenvalues
        |w_j − w*_j| over τ‖A‖.
    relative accuracy
        For the claim ``relative`` and positive definite A: |w_j − w*_j|/w*_j over τκ(K),
        where K is A scaled to a unit diagonal.

    Vectors are never compared with the reference's: residual and orthogonality fix all that
    is unique about them, whatever their signs and however the values cluster.
    """

    explanations: ClassVar = {
        **HermitianTask.explanations,
        "residual": "the columns of V are not eigenvectors for the values in w",
        "normalization": "the eigenvectors are not of unit length",
        "orthogonality": "the eigenvectors are not orthogonal",
    }
    _mistakes: ClassVar = {
        mistakes.DESCENDING: lambda answer: (answer[0][::-1], answer[1][:, ::-1]),
        mistakes.UNSORTED: mistakes.pairs_sorted,
        **mistakes.EIGENPAIRS,
    }
    returns: ClassVar = {"w": "n", "V": "nn"}

    def reference(self, digits: int) -> tuple[Array, Array]:
        return eigh(self.A, digits)

    def _short_reference(self) -> tuple[Array, None]:
        return eigenvalues(self.A, self.facts.rank), None

    def checks(self, answer: tuple[Array, Array], claim: str) -> Iterator[Check]:
        w, V = answer
        yield order_check(self, w)
        yield Check.of("residual", self._residual(w, V), self.rounding * self.facts.norm)
        yield from orthonormality_checks(overlaps(V), self.rounding, INVERSE_GAP)
        yield from self.value_checks(w, claim)

    def _residual(self, w: Array, V: Array) -> float:
        A, w = self.facts.unit, scaled(w, -self.facts.exponent)
        if is_large(A):
            # Rounding V·W errs by u, which is nothing beside τ.
            return largest_column(defect(V * w, A, V))
        left, right = np.hstack([A, V]), np.vstack([V, -np.diag(w)])
        return largest_column(defect(np.zeros(A.shape), left, right))
