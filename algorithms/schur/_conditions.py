import numpy as np
import scipy.linalg
from numpy.typing import ArrayLike

from matassay import implementation

from .._common.arrays import (
    Array,
    matrix,
    normalized,
    require_square,
    times_power_of_two,
    unit_roundoff,
)


@implementation(
    "eig-condition", name="schur-eig-condition", source="Golub and Wilkinson (1976), §4 and §14"
)
def schur_eig_condition(A: ArrayLike) -> tuple[Array, Array]:
    """``w, s``: the eigenvalues, and s = |yᴴx| for their unit left and right eigenvectors.

    A change E to A moves an eigenvalue by up to ‖E‖/s, to first order (Golub and Wilkinson 1976,
    (4.10)). In the Schur form x ends where y begins, so yᴴx is a single product (14.5), free of
    cancellation. The form is the complex one, where the paper keeps real 2 x 2 blocks. A is not
    balanced, which would change s (4.15).

    >>> schur_eig_condition([[1, 4], [0, 4]])[1]
    array([0.6, 0.6])
    """
    B, e = normalized(matrix(A))
    require_square(B)
    T = scipy.linalg.schur(B, output="complex")[0]
    s = _own_entries(T) * _own_entries(T[::-1, ::-1].T)[::-1]
    return times_power_of_two(T.diagonal(), e), s


def _own_entries(T: Array) -> Array:
    """|x_r| for the unit right eigenvector x of each diagonal entry r of T."""
    w, X = T.diagonal(), np.eye(len(T), dtype=T.dtype)
    floor = unit_roundoff(T) * (float(abs(T).max()) or 1)
    for i in reversed(range(len(T) - 1)):
        later = slice(i + 1, None)
        gaps = w[later] - w[i]
        X[i, later] = T[i, later] @ X[later, later] / np.where(abs(gaps) < floor, floor, gaps)
        grown = np.flatnonzero(abs(X[i]) > 1)
        X[i:, grown] /= abs(X[i, grown])
    return abs(X.diagonal()) / np.linalg.norm(X, axis=0)
