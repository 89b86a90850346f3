import numpy as np
from numpy.typing import ArrayLike

from matassay import implementation

from .._common.arrays import Array
from .._common.shifted import shifted
from ._ranks import null_first, tolerance, two_norm


@implementation(
    "jordan-structure", name="jordan-deflation", source="Golub and Wilkinson (1976), §10"
)
def jordan_deflation(
    A: ArrayLike, eigenvalue: complex, tol: float | None = None
) -> tuple[Array, Array]:
    """``counts, V``: how many Jordan blocks have order ≥ 1, 2, ..., and vectors of each grade.

    Golub and Wilkinson (1976, §10). An SVD finds the null space of A − λI, a unitary similarity
    splits it off, and the rest is treated alike. So one cutoff, tol·‖A‖₂, serves every rank
    decision; by default tol = u^(2/3). The columns of V are orthonormal. Those of grade 1 come
    first, where the paper has them last. One long block costs O(n⁴).

    >>> jordan_deflation([[3, 1, 0], [-1, 1, 0], [0, 0, 2]], 2)[0]
    array([2, 1])
    """
    B, A, _ = shifted(A, eigenvalue)
    counts, V = deflate(B, tolerance(tol, A) * two_norm(A))
    return counts, V[:, : counts.sum()]


def deflate(B: Array, cutoff: float) -> tuple[Array, Array]:
    """The counts of the eigenvalue 0, and a unitary matrix that starts with its vectors."""
    V = np.eye(len(B), dtype=B.dtype)
    counts: list[int] = []
    while len(B):
        nullity, Z = null_first(B, cutoff)
        # Interlacing forbids a rise, but rounding at the cutoff could fake one.
        nullity = min([nullity, *counts])
        if not nullity:
            break
        V[:, -len(B) :] = V[:, -len(B) :] @ Z
        B = Z[:, nullity:].conj().T @ B @ Z[:, nullity:]
        counts.append(nullity)
    return np.array(counts, dtype=int), V
