import math

import numpy as np
from numpy.typing import ArrayLike

from matassay import implementation

from .._common.arrays import Array, floats, matrix, normalized, unit_roundoff
from ._constraints import rank_of


@implementation(
    "nullspace-intersection",
    name="nullspace-intersection-svd",
    claim="squared",
    source="Golub (1973), §4",
)
def nullspace_intersection_svd(A: ArrayLike, B: ArrayLike, *, angle: float = 0.0) -> Array:
    """An orthonormal basis of the vectors that both A and B annihilate.

    Golub (1973), (4.2) to (4.5): with orthonormal bases X and Y of the two null spaces, they are
    X u for the left singular vectors u of XᴴY whose value, a cosine, is 1. Null vectors of A
    within `angle` radians of the null space of B are included too.

    Cosines cannot tell an angle below about 10⁻⁷ from zero, and a next angle θ costs the basis
    u/θ². Hence the claim.

    >>> abs(nullspace_intersection_svd([[1, 0, 0]], [[0, 1, 0]])).T
    array([[0., 0., 1.]])
    """
    A, B = map(matrix, floats(A, B))
    if A.shape[1] != B.shape[1]:
        raise ValueError(f"A has {A.shape[1]} columns, but B has {B.shape[1]}")
    if not 0 <= angle < math.pi / 2:
        raise ValueError(f"the angle must be at least 0 and below π/2, but is {angle}")
    X, Y = _null_basis(A), _null_basis(B)
    if not (X.size and Y.size):
        return X[:, :0]
    U, cosines, _ = np.linalg.svd(X.conj().T @ Y, full_matrices=False)
    return X @ U[:, cosines >= math.cos(angle) - 8 * (len(X) + 4) * unit_roundoff(A)]


def _null_basis(M: Array) -> Array:
    _, s, Vh = np.linalg.svd(normalized(M)[0], full_matrices=M.shape[0] < M.shape[1])
    return Vh[rank_of(s, M.shape) :].conj().T
