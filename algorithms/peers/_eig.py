"""Peers for `eig`, `eigvals` and `eig-condition`."""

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


@peer("eigvals", "numpy-eigvals", "numpy.linalg.eigvals")
def numpy_eigvals(A: Array) -> Array:
    return np.linalg.eigvals(A)


@peer("eigvals", "scipy-eigvals", "scipy.linalg.eigvals", known=_NOT_SCALED_BACK)
def scipy_eigvals(A: Array) -> Array:
    return scipy.linalg.eigvals(A)


@peer("eig-condition", "scipy-eig-left", "scipy.linalg.eig(left=True)", known=_NOT_SCALED_BACK)
def scipy_eig_left(A: Array) -> tuple[Array, Array]:
    w, left, right = scipy.linalg.eig(A, left=True)
    return w, abs((left.conj() * right).sum(axis=0))
