import math

import numpy as np
from numpy.linalg import LinAlgError
from numpy.typing import ArrayLike

from .._common.arrays import Array, times_power_of_two, unit_roundoff
from .._common.shifted import shifted


def nearest_double_eigenvalue(A: ArrayLike, eigenvalue: complex) -> Array:
    """An E of rank one for which a simple eigenvalue of A is a multiple one of A + E.

    Golub and Wilkinson (1976, (4.17)–(4.23)), without forming their unitary P. With s = |yᴴx|,
    ‖E‖ ≤ s‖A‖/√(1 − s²): a sensitive eigenvalue is nearly multiple. The eigenvalue stays where it
    is, and a smaller change may merge it with another elsewhere (§13). The one taken is the
    computed eigenvalue nearest to that given.

    Raises `LinAlgError` if s = 1, as for a normal matrix, where the bound is infinite.

    >>> nearest_double_eigenvalue([[1, 100], [0, 2]], 1).round(12) + 0
    array([[ 0.,  0.],
           [ 0., -1.]])
    """
    B, _, e = shifted(A, eigenvalue)
    offset = min(np.linalg.eigvals(B), key=abs)
    B = B - (offset if offset.imag else offset.real) * np.eye(len(B), dtype=B.dtype)
    U, _, Vh = np.linalg.svd(B)
    x, y = Vh[-1].conj(), U[:, -1]
    s = np.vdot(y, x)
    v = y - x * np.conj(s)
    if np.linalg.norm(v) < math.sqrt(unit_roundoff(B)):
        raise LinAlgError("the left and right eigenvectors coincide, so there is no such change")
    return times_power_of_two(np.outer(v * (s / np.vdot(v, v)), x.conj() @ B), e)
