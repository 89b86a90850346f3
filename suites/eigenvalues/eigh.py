"""The task `eigh`: eigenvalues and eigenvectors of a Hermitian matrix."""

from collections.abc import Iterator
from functools import cached_property
from typing import Any, ClassVar

import numpy as np
from numpy.random import Generator

import matassay
from matassay import Check
from matassay.reference.eigenvalues.eigh import eigh

from ..kit import mistakes
from ..kit.arithmetic import INVERSE_GAP, Array, largest_column, residual, scaled
from ..kit.dense import DenseTask
from ..kit.eigenpairs import orthonormality_checks
from ..kit.operands import is_hermitian
from ..kit.spectra import Spectrum, decomposition_too_costly, order_check


@matassay.task("eigh")
class HermitianEigenproblem(DenseTask):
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

    claims = ("stable", "relative")
    explanations: ClassVar = {
        "order": "the eigenvalues are not in ascending order",
        "residual": "the columns of V are not eigenvectors for the values in w",
        "normalization": "the eigenvectors are not of unit length",
        "orthogonality": "the eigenvectors are not orthogonal",
        "eigenvalues": "the eigenvalues are wrong",
        "relative accuracy": "small eigenvalues are lost, though the matrix determines them well",
    }
    _mistakes: ClassVar = {
        mistakes.DESCENDING: lambda answer: (answer[0][::-1], answer[1][:, ::-1]),
        mistakes.UNSORTED: mistakes.pairs_sorted,
        **mistakes.EIGENPAIRS,
    }
    _takes_empty = _grows_with_input = True
    axes = ("nn",)
    reference_version = 1
    returns: ClassVar = {"w": "n", "V": "nn"}

    def __init__(self, A: Any) -> None:
        self._accept_hermitian(A)

    @classmethod
    def from_matrix(cls, A: Array, rng: Generator) -> dict[str, tuple[Array]]:
        return {"": (A,)} if is_hermitian(A) else {}

    def reference(self, digits: int) -> tuple[Array, Array]:
        return eigh(self.A, digits)

    def checks(self, answer: tuple[Array, Array], claim: str) -> Iterator[Check]:
        w, V = answer
        A, W = self.facts.unit, np.diag(scaled(w, -self.facts.exponent))
        yield order_check(self, w)
        defect = residual(np.zeros(A.shape), np.hstack([A, V]), np.vstack([V, -W]))
        yield Check.of("residual", largest_column(defect), self.rounding * self.facts.norm)
        overlaps = residual(np.eye(len(V)), V.conj().T, V)
        yield from orthonormality_checks(overlaps, self.rounding, INVERSE_GAP)
        yield self._spectrum.check("eigenvalues", w)
        if claim == "relative":
            yield from self._spectrum.relative_checks(w, self.relative_condition())

    def caveat(self, answer: tuple[Array, Array], claim: str) -> str | None:
        if claim != "relative":
            return None
        why_not = "A is not positive definite and well-conditioned once its diagonal is scaled"
        return self._spectrum.relative_caveat(self.relative_condition(), why_not)

    def digits(self, answer: tuple[Array, Array]) -> float:
        return self._spectrum.digits(answer[0])

    def metrics(self, answer: tuple[Array, Array]) -> dict[str, float]:
        return self._spectrum.metrics(answer[0])

    def too_costly(self) -> bool:
        return decomposition_too_costly(self.A)

    @cached_property
    def _spectrum(self) -> Spectrum:
        return Spectrum(self, self.exact[0])

    def relative_condition(self) -> float | None:
        spectrum = self.facts.diagonal_scaled_spectrum
        return spectrum[-1] / spectrum[0] if spectrum is not None and spectrum[0] > 0 else None
