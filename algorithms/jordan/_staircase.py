from typing import NamedTuple

import numpy as np
from numpy.linalg import LinAlgError
from numpy.typing import ArrayLike

from .._common.arrays import Array, times_power_of_two
from .._common.shifted import with_eigenvalues
from ._deflation import deflate
from ._ranks import tolerance, two_norm


class Reduction(NamedTuple):
    """A X = X S, up to the tolerance times ‖A‖‖X‖."""

    X: Array
    S: Array
    #: For each eigenvalue, how many of its Jordan blocks have order ≥ 1, 2, ...
    counts: list[Array]

    @property
    def condition(self) -> float:
        """κ₂(X), which magnifies that error in X S X⁻¹."""
        return float(np.linalg.cond(self.X))

    def spans(self) -> list[slice]:
        """The columns that belong to each eigenvalue."""
        ends = np.cumsum([counts.sum() for counts in self.counts])
        return [slice(end - c.sum(), end) for end, c in zip(ends, self.counts, strict=True)]


def staircase_form(A: ArrayLike, eigenvalues: ArrayLike, tol: float | None = None) -> Reduction:
    """A unitary X and a triangular S that shows the Jordan structure of every eigenvalue.

    Golub and Wilkinson (1976, (10.23)), with rows and columns in reverse order, so that S is upper
    triangular. `jordan_deflation` is applied for each of the distinct `eigenvalues` to what the
    earlier ones left. The diagonal blocks of S are λI, one for each grade.

    Raises `LinAlgError` if a value is no eigenvalue within the tolerance, or if one is left out.

    >>> staircase_form([[3, 1, 4], [-1, 1, 2], [0, 0, 5]], [2, 5]).counts
    [array([1, 1]), array([1])]
    """
    A, w, e = with_eigenvalues(A, eigenvalues)
    n, cutoff = len(A), tolerance(tol, A) * two_norm(A)
    X = np.eye(n, dtype=np.result_type(A, w))
    structure: list[Array] = []
    for place, value in enumerate(w):
        rest = X[:, sum(map(sum, structure)) :]
        B = rest.conj().T @ A @ rest
        counts, Z = deflate(B - value * np.eye(len(B), dtype=B.dtype), cutoff)
        if not counts.size:
            raise LinAlgError(f"value {place} is repeated, or no eigenvalue within the tolerance")
        rest[:] = rest @ Z
        structure.append(counts)
    diagonal = np.repeat(w, [counts.sum() for counts in structure])
    if len(diagonal) < n:
        raise LinAlgError(f"the values account for only {len(diagonal)} of {n} eigenvalues")
    widths = np.concatenate(structure)
    steps = np.repeat(np.arange(len(widths)), widths)
    S = np.where(steps[:, None] < steps, X.conj().T @ A @ X, np.diag(diagonal))
    return Reduction(X, times_power_of_two(S, e), structure)
