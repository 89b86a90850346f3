"""Peers for `matmul`."""

import numpy as np
import scipy.linalg

from matassay.algorithms._common.arrays import Array

from .._lapack import peer


@peer("matmul", "numpy-matmul", "numpy.matmul")
def numpy_matmul(A: Array, B: Array) -> Array:
    return np.matmul(A, B)


@peer("matmul", "scipy-gemm", "BLAS gemm")
def gemm(A: Array, B: Array) -> Array:
    """On the transposes, which are column-major."""
    if A.itemsize == 2:
        A, B = A.astype("f"), B.astype("f")
    return scipy.linalg.get_blas_funcs("gemm", (A, B))(1, B.T, A.T).T
