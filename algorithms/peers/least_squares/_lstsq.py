"""Peers for `lstsq`."""

from functools import partial

import numpy as np
import scipy.linalg

from matassay.algorithms._common.arrays import Array
from matassay.algorithms._common.known import HIDDEN_RANK

from .._lapack import driver, peer


@peer("lstsq", "numpy-lstsq", "numpy.linalg.lstsq")
def numpy_lstsq(A: Array, b: Array) -> Array:
    return np.linalg.lstsq(A, b)[0]


def scipy_lstsq(A: Array, b: Array, *, lapack_driver: str) -> Array:
    """With NumPy's rank cutoff: SciPy's default, eps, can lie below the noise it should drop."""
    cutoff = max(A.shape) * np.finfo(np.result_type(A, 1.0)).eps
    return scipy.linalg.lstsq(A, b, cond=cutoff, lapack_driver=lapack_driver)[0]


for name, known in (("gelsd", {}), ("gelss", {}), ("gelsy", HIDDEN_RANK)):
    peer("lstsq", f"scipy-{name}", f"LAPACK {name}", known=known)(
        partial(scipy_lstsq, lapack_driver=name)
    )


@peer("lstsq", "scipy-gels", "LAPACK gels", requires={"full-rank"})
def gels(A: Array, b: Array) -> Array:
    (m, n), padded = A.shape, np.zeros((max(A.shape), *b.shape[1:]), b.dtype)
    padded[:m] = b
    return driver("gels", A, A, padded, lwork=64 * (max(m, n) + b.size // m))[1][:n]
