"""Peers for `expm`."""

import scipy.linalg
import scipy.sparse.linalg

from matassay.algorithms._common.arrays import Array

from .._lapack import peer


@peer("expm", "scipy-expm", "scipy.linalg.expm")
def scipy_expm(A: Array) -> Array:
    return scipy.linalg.expm(A)


@peer("expm", "scipy-sparse-expm", "scipy.sparse.linalg.expm")
def sparse_expm(A: Array) -> Array:
    """Other code for the same method, that of Al-Mohy and Higham (2009). It takes dense A too."""
    return scipy.sparse.linalg.expm(A)
