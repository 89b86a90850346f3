import numpy as np
from numpy.linalg import LinAlgError
from numpy.typing import ArrayLike

from matassay import implementation

from .._common.arrays import Array
from ._constraints import quadratic_form


@implementation("constraint-rotation", name="constraint-rotation", source="Golub (1973), §3")
def constraint_rotation(A: ArrayLike, C: ArrayLike) -> Array:
    """A unitary H for which the constraints (H C)ᴴx = 0 leave the largest eigenvalues of A.

    Golub (1973), after (3.7): H = WᴴQ, where Q reduces C to a triangle, and W does so for the
    eigenvectors of the p least eigenvalues. The adjoint of the whole matrix of eigenvectors
    serves as W here. Raises `LinAlgError` unless the p columns of C are independent.

    >>> abs(constraint_rotation(np.diag([2.0, 1]), [3, 4]) @ [3, 4]).round(12)
    array([0., 5.])
    """
    A, _, constraints = quadratic_form(A, C)
    if constraints.rank < constraints.count:
        raise LinAlgError("the constraints are dependent")
    return constraints.qr.apply(np.linalg.eigh(A)[1].conj().T).conj().T
