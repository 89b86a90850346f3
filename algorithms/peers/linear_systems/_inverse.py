"""Peers for `inverse` and `weights`."""

import numpy as np

from matassay.algorithms._common.arrays import Array
from matassay.algorithms._common.known import pivot_growth

from .._lapack import driver, peer


@peer("inverse", "numpy-inv", "numpy.linalg.inv", known=pivot_growth("forward error"))
def numpy_inv(A: Array) -> Array:
    return np.linalg.inv(A)


@peer("inverse", "scipy-getri", "LAPACK getrf, getri", known=pivot_growth("forward error"))
def getri(A: Array) -> Array:
    return driver("getri", A, *driver("getrf", A, A), lwork=64 * len(A))[0]


@peer("inverse", "scipy-potri", "LAPACK potrf, potri", requires={"spd"})
def potri(A: Array) -> Array:
    upper = driver("potri", A, *driver("potrf", A, A))[0]
    return upper + np.triu(upper, 1).conj().T


@peer("inverse", "scipy-trtri", "LAPACK trtri", requires={"triangular"})
def trtri(A: Array) -> Array:
    return driver("trtri", A, A, lower=np.tril(A, -1).any())[0]


@peer("weights", "scipy-potri", "LAPACK potrf, potri", claim="relative")
def potri_weights(A: Array) -> Array:
    return 1 / potri(A).diagonal().real
