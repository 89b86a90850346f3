import numpy as np
from numpy.typing import ArrayLike

from matassay import implementation

from .._common.arrays import Array, times_power_of_two
from ._constraints import bilinear_form


@implementation("constrained-svd", name="constrained-svd-householder", source="Golub (1973), §2")
def constrained_svd_householder(
    A: ArrayLike, C: ArrayLike, D: ArrayLike
) -> tuple[Array, Array, Array]:
    """``U, s, Vh``: the stationary values of xᴴA y on unit vectors with Cᴴx = 0 and Dᴴy = 0.

    Golub (1973, §2): the reflections that reduce C and D, applied to the two sides of A, leave
    them as the singular values of the trailing block G₂₂. They descend here, as in NumPy.

    >>> constrained_svd_householder(np.diag([1.0, 3, 5]), [0, 0, 1], [0, 0, 1])[1]
    array([3., 1.])
    """
    A, e, left, right = bilinear_form(A, C, D)
    G = left.restrict(right.restrict(A.conj().T).conj().T)
    U, s, Vh = np.linalg.svd(G, full_matrices=False)
    return left.extend(U), times_power_of_two(s, e), right.extend(Vh.conj().T).conj().T
