"""Peers for `solve`."""

import numpy as np
import scipy.linalg

from matassay.algorithms._common.arrays import Array
from matassay.algorithms._common.known import pivot_growth

from .._lapack import bands, driver, peer

_GROWTH = pivot_growth("backward error", "forward error")
_SPD, _SYMMETRIC = {"spd"}, {"symmetric"}


def _columns(b: Array) -> Array:
    return b.reshape(len(b), -1)


@peer("solve", "numpy-solve", "numpy.linalg.solve", known=_GROWTH)
def numpy_solve(A: Array, b: Array) -> Array:
    return np.linalg.solve(A, b)


@peer("solve", "scipy-solve", "scipy.linalg.solve", known=_GROWTH)
def scipy_solve(A: Array, b: Array) -> Array:
    return scipy.linalg.solve(A, b)


@peer("solve", "scipy-gesv", "LAPACK gesv", known=_GROWTH)
def gesv(A: Array, b: Array) -> Array:
    return driver("gesv", A, A, b)[2]


@peer("solve", "scipy-gesvx", "LAPACK gesvx", known=_GROWTH)
def gesvx(A: Array, b: Array) -> Array:
    return driver("gesvx", A, A, _columns(b))[7].reshape(b.shape)


@peer("solve", "scipy-gbsv", "LAPACK gbsv", known=_GROWTH)
def gbsv(A: Array, b: Array) -> Array:
    lower, upper, stored = bands(A)
    with_fill = np.vstack([np.zeros((lower, len(A)), A.dtype), stored])
    return driver("gbsv", A, lower, upper, with_fill, b)[2]


@peer("solve", "scipy-sysv", "LAPACK sysv, hesv", requires=_SYMMETRIC)
def sysv(A: Array, b: Array) -> Array:
    return driver("sysv", A, A, _columns(b))[2].reshape(b.shape)


@peer("solve", "scipy-sysvx", "LAPACK sysvx, hesvx", requires=_SYMMETRIC)
def sysvx(A: Array, b: Array) -> Array:
    return driver("sysvx", A, A, _columns(b))[-4].reshape(b.shape)


@peer("solve", "scipy-posv", "LAPACK posv", requires=_SPD)
def posv(A: Array, b: Array) -> Array:
    return driver("posv", A, A, b)[1]


@peer("solve", "scipy-posvx", "LAPACK posvx", requires=_SPD)
def posvx(A: Array, b: Array) -> Array:
    return driver("posvx", A, A, _columns(b))[5].reshape(b.shape)


@peer("solve", "scipy-ppsv", "LAPACK ppsv", requires=_SPD)
def ppsv(A: Array, b: Array) -> Array:
    packed = A.T[np.tril_indices(len(A))]
    return driver("ppsv", A, len(A), packed, _columns(b))[0].reshape(b.shape)


@peer("solve", "scipy-pbsv", "LAPACK pbsv", requires=_SPD)
def pbsv(A: Array, b: Array) -> Array:
    return driver("pbsv", A, bands(A, lower_only=True)[2], b, lower=True)[1]


def _beside(A: Array, k: int) -> Array:
    """An off-diagonal. At order 1, SciPy's wrappers want one unused entry and not none."""
    return A.diagonal(k) if len(A) > 1 else A.diagonal()


@peer("solve", "scipy-gtsv", "LAPACK gtsv", requires={"tridiagonal"})
def gtsv(A: Array, b: Array) -> Array:
    return driver("gtsv", A, _beside(A, -1), A.diagonal(), _beside(A, 1), b)[3]


@peer("solve", "scipy-gtsvx", "LAPACK gtsvx", requires={"tridiagonal"})
def gtsvx(A: Array, b: Array) -> Array:
    diagonals = _beside(A, -1), A.diagonal(), _beside(A, 1)
    return driver("gtsvx", A, *diagonals, _columns(b))[5].reshape(b.shape)


@peer("solve", "scipy-ptsv", "LAPACK ptsv", requires={"spd", "tridiagonal"})
def ptsv(A: Array, b: Array) -> Array:
    return driver("ptsv", A, A.diagonal().real, _beside(A, -1), b)[2]


@peer("solve", "scipy-ptsvx", "LAPACK ptsvx", requires={"spd", "tridiagonal"})
def ptsvx(A: Array, b: Array) -> Array:
    return driver("ptsvx", A, A.diagonal().real, _beside(A, -1), _columns(b))[2].reshape(b.shape)
