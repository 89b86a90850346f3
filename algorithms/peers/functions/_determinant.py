"""Peers for `det` and `slogdet`."""

from typing import Any

import numpy as np
import scipy.linalg

from matassay import Known
from matassay.algorithms._common.arrays import Array

from .._lapack import peer

_PLAIN_PRODUCT = {
    "extreme-products": Known(
        "the running product of the pivots leaves the range, though the determinant does not",
        checks=["determinant", "finite"],
    )
}


@peer("det", "numpy-det", "numpy.linalg.det", claim="relative")
def numpy_det(A: Array) -> Any:
    return np.linalg.det(A)


@peer("det", "scipy-det", "scipy.linalg.det", claim="relative", known=_PLAIN_PRODUCT)
def scipy_det(A: Array) -> Any:
    return scipy.linalg.det(A)


@peer("slogdet", "numpy-slogdet", "numpy.linalg.slogdet", claim="relative")
def numpy_slogdet(A: Array) -> tuple[Any, Any]:
    return np.linalg.slogdet(A)
