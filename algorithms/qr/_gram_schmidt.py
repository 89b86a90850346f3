import numpy as np
from numpy.linalg import LinAlgError
from numpy.typing import ArrayLike

from matassay import implementation

from .._common.arrays import Array, matrix, normalized, require_tall, times_power_of_two
from .._common.kernel import kernel
from .._common.vectors import norm, subtract_multiple, vdot


@implementation(
    "qr", name="mgs-qr", requires={"tall", "full-rank"}, claim="squared", source="Björck (1967)"
)
def mgs_qr(A: ArrayLike) -> tuple[Array, Array]:
    """``Q, R``: the thin QR factorization, by the modified Gram–Schmidt process.

    A control: R is as good as Householder's, but Q loses orthogonality in proportion to the
    condition number (Björck 1967). Raises `LinAlgError` if a column vanishes exactly.

    >>> Q, R = mgs_qr([[3, 1], [4, 3]])
    >>> R
    array([[5., 3.],
           [0., 1.]])
    """
    A, e = normalized(matrix(A))
    Q, R = orthogonalized(A, A[:, :0])
    return Q, times_power_of_two(R, e)


def orthogonalized(A: Array, B: Array) -> tuple[Array, Array]:
    """``Q, [R, C]``: A = Q R, and C holds what each step takes from the further columns B."""
    require_tall(A)
    n = A.shape[1]
    columns = np.array(np.vstack([A.T, B.T]), order="C")
    R = np.zeros((n, len(columns)), A.dtype)
    if failed := _sweep(columns, R):
        raise LinAlgError(f"the matrix is rank-deficient: column {failed} vanished")
    return columns[:n].T, R


@kernel
def _sweep(columns: Array, R: Array) -> int:
    """Returns 0, or the number of a column that vanished."""
    for k in range(len(R)):
        R[k, k] = length = norm(columns[k])
        if length == 0:
            return k + 1
        for i in range(columns.shape[1]):
            columns[k, i] /= length
        for j in range(k + 1, len(columns)):
            R[k, j] = vdot(columns[k], columns[j])
            subtract_multiple(columns[j], R[k, j], columns[k])
    return 0
