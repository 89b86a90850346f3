import numpy as np
from numpy.typing import ArrayLike

from matassay import implementation

from .._common.arrays import Array
from ._bases import householder_basis, wider_first
from ._sine import sines


def from_both(QA: Array, QB: Array) -> Array:
    """Ascending sines belong with descending cosines."""
    return np.arctan2(sines(QA, QB), np.linalg.svdvals(QA.conj().T @ QB))


@implementation(
    "subspace-angles",
    name="angles-combined",
    requires={"full-rank"},
    claim="relative",
    source="Björck and Golub (1973), Theorem 1 and (13)",
)
def angles_combined(A: ArrayLike, B: ArrayLike) -> Array:
    """The ascending angles between the ranges of A and B, accurate from 0 to π/2.

    Björck and Golub (1973) give the cosines (Theorem 1) and the sines (13). Here each angle is
    the arctangent of the two, so the better one decides it. Raises `LinAlgError` if the columns
    of A, or of B, are dependent to working precision.

    >>> angles_combined(np.eye(4, 2), [[1, 0], [0, 1], [1e-10, 0], [0, np.tan(1.2)]])
    array([1.0e-10, 1.2e+00])
    """
    return from_both(*wider_first(householder_basis, A, B))
