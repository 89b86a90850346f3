import numpy as np
from numpy.linalg import LinAlgError
from numpy.typing import ArrayLike

from matassay import implementation

from .._common.arrays import Array, require_hermitian, solve_scaled
from ..eigen._rotations import MOST_SWEEPS, rotate_largest_first
from ._corrections import is_dominant, iterate


@implementation("solve", name="rotated-jacobi", requires={"spd"}, source="Jacobi (1845)")
def rotated_jacobi(A: ArrayLike, b: ArrayLike) -> Array:
    """Solve a positive definite system by plane rotations, then the point iteration.

    Jacobi (1845) annihilates the largest off-diagonal entry until the iteration pays, and leaves
    that moment to the reader. Here it is when the rest of each row sums to less than half its
    diagonal entry, tested after every n rotations. His plane transformation is a reflection,
    which differs from our rotation in the sign of one unknown.

    Raises `LinAlgError` if the rotated diagonal shows that A is not positive definite.

    >>> rotated_jacobi([[27, 6, 0], [6, 15, 1], [0, 1, 54]], [88, 70, 107]).round(4)
    array([2.4702, 3.5509, 1.9157])
    """

    def method(A: Array, B: Array) -> Array:
        require_hermitian(A)
        D, Qh = (A + A.conj().T) / 2, np.eye(len(A), dtype=A.dtype)
        for _ in range(MOST_SWEEPS * len(A)):
            if not (D.diagonal().real > 0).all():
                raise LinAlgError("the matrix is not positive definite to working precision")
            if is_dominant(D):
                return Qh.conj().T @ iterate(D, Qh @ B)
            rotate_largest_first(D, Qh, 0.0, len(A))
        raise LinAlgError("the rotations did not make the diagonal dominant")

    return solve_scaled(method, A, b)
