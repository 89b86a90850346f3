"""Peers for `eig`."""

import numpy as np
import scipy.linalg

from .._common.arrays import Array
from ._lapack import peer

_NOT_SCALED_BACK = {
    "extreme-scale": "SciPy 1.17 does not undo the scaling of a huge or tiny A in its eigenvalues"
}


@peer("eig", "numpy-eig", "numpy.linalg.eig")
def numpy_eig(A: Array) -> tuple[Array, Array]:
    return np.linalg.eig(A)


@peer("eig", "scipy-eig", "scipy.linalg.eig", known=_NOT_SCALED_BACK)
def scipy_eig(A: Array) -> tuple[Array, Array]:
    return scipy.linalg.eig(A)
