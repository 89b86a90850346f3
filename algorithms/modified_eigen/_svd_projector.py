import numpy as np
from numpy.typing import ArrayLike

from matassay import implementation

from .._common.arrays import Array, times_power_of_two
from ._constraints import Constraints, bilinear_form


@implementation("constrained-svd", name="constrained-svd-projector", source="Golub (1973), §2")
def constrained_svd_projector(
    A: ArrayLike, C: ArrayLike, D: ArrayLike
) -> tuple[Array, Array, Array]:
    """The stationary triplets of xᴴA y under Cᴴx = 0 and Dᴴy = 0: Golub (1973), (2.3).

    They lead the SVD of P_C A P_D. The projectors add singular values zero, whose vectors mix
    with those of any small stationary value. The paper leaves that aside. Here the vectors are
    orthogonalized in turn against the constraints and each other, which moves each by about
    u‖A‖ over its value.

    >>> constrained_svd_projector(np.diag([1.0, 3, 5]), [0, 0, 1], [1, 0, 0])[1]
    array([3., 0.])
    """
    A, e, left, right = bilinear_form(A, C, D)
    k = min(left.n - left.rank, right.n - right.rank)
    U, s, Vh = np.linalg.svd(left.projector @ A @ right.projector, full_matrices=False)
    U, V = _feasible(U[:, :k], left), _feasible(Vh[:k].conj().T, right)
    return U, times_power_of_two(s[:k], e), V.conj().T


def _feasible(vectors: Array, constraints: Constraints) -> Array:
    Q, R = np.linalg.qr(np.hstack([constraints.normals, vectors]))
    # LAPACK's R has a real diagonal, of either sign.
    return np.where(R.diagonal().real < 0, -Q, Q)[:, constraints.rank :]
