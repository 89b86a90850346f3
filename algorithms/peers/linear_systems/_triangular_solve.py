"""Peers for `triangular-solve`."""

import numpy as np
import scipy.linalg

from matassay.algorithms._common.arrays import Array

from .._lapack import bands, driver, peer

_TASK, _CLAIM = "triangular-solve", "componentwise"


@peer(_TASK, "numpy-solve", "numpy.linalg.solve", claim=_CLAIM)
def numpy_solve(T: Array, b: Array) -> Array:
    """NumPy has no triangular solver, but elimination leaves an upper triangle as it is."""
    return np.linalg.solve(T, b)


@peer(_TASK, "scipy-solve-triangular", "scipy.linalg.solve_triangular", claim=_CLAIM)
def solve_triangular(T: Array, b: Array) -> Array:
    return scipy.linalg.solve_triangular(T, b)


@peer(_TASK, "scipy-tbtrs", "LAPACK tbtrs", claim=_CLAIM)
def tbtrs(T: Array, b: Array) -> Array:
    return driver("tbtrs", T, bands(T)[2], b.reshape(len(b), -1))[0].reshape(b.shape)
