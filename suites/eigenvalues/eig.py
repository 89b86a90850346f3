"""The task `eig`: eigenvalues and eigenvectors of any square matrix."""

import math
from collections.abc import Iterator
from typing import ClassVar

import numpy as np
import scipy.linalg
from numpy.random import Generator

import matassay
from matassay import Check
from matassay._core.verdicts import THRESHOLD
from matassay.reference.eigenvalues.eig import eig

from ..kit.arithmetic import Array, norm, residual, scaled
from ..kit.mistakes import EIGENPAIRS
from ..kit.operands import is_hermitian, require_square
from ._clusters import Cluster
from ._nonsymmetric import EigenvalueTask


@matassay.task("eig")
class Eigenproblem(EigenvalueTask):
    """``f(A) -> w, V``: eigenvalues, in any order, and unit right eigenvectors of square A.

    With w* the reference and τ = (n + 4)·u, taking the largest over the pairs j:

    normalization
        |‖v_j‖² − 1| over τ.
    residual
        ‖A v_j − w_j v_j‖ over τ‖A‖. So each pair is exact for a matrix near A, however
        ill-conditioned or defective the eigenvalue. LAPACK first balances A by a diagonal
        similarity and is stable for that matrix, so the smaller of the two residuals counts.
    eigenvalues
        |w_j − w*_j| over τ‖A‖/|y_jᴴx_j|, for unit left and right eigenvectors, with w matched to
        w* by assignment. So none is missing or returned twice. Eigenvalues that a change of
        30τ‖A‖ can mix form a cluster: each is allowed its width plus Henrici's bound for that
        change, which is like τ^(1/k) for a Jordan block of order k. Where w* is too costly, the
        diagonal of a double-precision Schur form stands in.
    independence
        √u over the least singular value of the vectors of a multiple eigenvalue that has a full
        set. Back substitution promises that only for a few, and not near zero. So it applies
        from ‖A‖/8, and beyond multiplicity 4 it takes the fourth singular value.

    The condition shown is the largest 1/|yᴴx|, and the input is ``sensitive`` if that exceeds
    0.01/√u. The digits are those of the least accurate eigenvalue, and a sound method may get none.
    """

    explanations: ClassVar = {
        "normalization": "the eigenvectors are not of unit length",
        "residual": "the columns of V are not eigenvectors for the values in w",
        "eigenvalues": EigenvalueTask.explanations["eigenvalues"],
        "independence": "a multiple eigenvalue has independent eigenvectors, but V repeats one",
    }
    _mistakes = EIGENPAIRS
    returns: ClassVar = {"w": "n", "V": "nn"}

    @classmethod
    def from_matrix(cls, A: Array, rng: Generator) -> dict[str, tuple[Array]]:
        """Beyond the smallest, symmetric matrices add little to the others."""
        require_square(A)
        return {} if len(A) > 2 and is_hermitian(A) else {"": (A,)}

    def reference(self, digits: int) -> tuple[Array, Array]:
        return eig(self.A, digits)

    def checks(self, answer: tuple[Array, Array], claim: str) -> Iterator[Check]:
        A, w, V = self.facts.unit, scaled(answer[0], -self.facts.exponent), answer[1]
        yield Check.of("normalization", abs((abs(V) ** 2).sum(axis=0) - 1).max(), self.rounding)
        defect = residual(np.zeros(A.shape), np.hstack([A, V]), np.vstack([V, -np.diag(w)]))
        yield Check.of("residual", self._backward_errors(defect, V).max(), self.rounding)
        check, matched = self.match(w)
        yield check
        full = filter(self._has_full_set, self.form.clusters)
        if sets := [V[:, matched[cluster.members]] for cluster in full]:
            least = min(np.linalg.svd(vectors, compute_uv=False)[:4][-1] for vectors in sets)
            yield Check.of("independence", math.sqrt(self.u), least)

    def too_costly(self) -> bool:
        # Multiple or ill-conditioned eigenvalues send the reference down its n⁴ route.
        n = len(self.A)
        return n > 100 or (n > 33 and (len(self.form.clusters) < n or self.facts.rank < n))

    def _backward_errors(self, defect: Array, V: Array) -> Array:
        """Each pair's relative residual, for A or for A balanced."""
        balanced, T = scipy.linalg.matrix_balance(self.facts.unit)
        d = T.sum(axis=1)[:, None]
        size = np.linalg.norm(balanced, 2)
        errors = [
            min(
                Check.of("", norm(r), self.facts.norm).ratio,
                Check.of("", norm(r_balanced), size * norm(v_balanced)).ratio,
            )
            for r, r_balanced, v_balanced in zip(defect.T, (defect / d).T, (V / d).T, strict=True)
        ]
        return np.array(errors)

    def _has_full_set(self, cluster: Cluster) -> bool:
        values, noise = self.form.values[cluster.members], self.form.change / THRESHOLD
        gap = np.sort(abs(values - values[:, None]))[:, 1:].min(initial=np.inf)
        if gap < math.sqrt(self.u) * cluster.coupling:
            # It is defective as stored, which a method that works in double precision can see.
            noise *= 2.0**-53 / self.u
        size, uncoupled = abs(values).min(), cluster.coupling <= noise
        return len(cluster.members) > 1 and uncoupled and 8 * size >= self.facts.norm > 0
