import numpy as np
from numpy.typing import ArrayLike

from matassay import implementation

from .._common.arrays import Array, times_power_of_two
from ._constraints import quadratic_form


@implementation("constrained-eig", name="constrained-eig-householder", source="Golub (1973), §1")
def constrained_eig_householder(A: ArrayLike, C: ArrayLike) -> tuple[Array, Array]:
    """The stationary values of xᴴA x on the unit vectors with Cᴴx = 0, and those vectors.

    Golub (1973), (1.11) to (1.13): the reflections of a pivoted QR factorization of C, applied to
    both sides of A, leave the values as the eigenvalues of the trailing block G₂₂. The columns
    of C may be dependent. Its rank is read from the pivots.

    >>> w, X = constrained_eig_householder(np.diag([1.0, 3, 5]), [1, 1, 0])
    >>> w.round(12), X.shape
    (array([2., 5.]), (3, 2))
    """
    A, e, constraints = quadratic_form(A, C)
    w, Z = np.linalg.eigh(constraints.restrict(constraints.restrict(A).conj().T))
    return times_power_of_two(w, e), constraints.extend(Z)
