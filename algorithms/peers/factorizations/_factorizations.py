"""Peers for `cholesky`, `cholesky-ul` and `lu`."""

import numpy as np
import scipy.linalg

from matassay.algorithms._common.arrays import Array
from matassay.algorithms._common.known import pivot_growth

from .._lapack import driver, peer


@peer("cholesky", "numpy-cholesky", "numpy.linalg.cholesky")
def numpy_cholesky(A: Array) -> Array:
    return np.linalg.cholesky(A)


@peer("cholesky", "scipy-potrf", "LAPACK potrf")
def potrf(A: Array) -> Array:
    return driver("potrf", A, A, lower=True)[0]


@peer("cholesky-ul", "scipy-potrf", "LAPACK potrf, on the reversed matrix")
def reversed_potrf(A: Array) -> Array:
    return potrf(A[::-1, ::-1])[::-1, ::-1]


@peer("lu", "scipy-lu", "scipy.linalg.lu", known=pivot_growth("backward error"))
def scipy_lu(A: Array) -> tuple[Array, Array, Array]:
    return scipy.linalg.lu(A)
