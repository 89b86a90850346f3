"""Peers for `norm`."""

from typing import Any

import numpy as np
import scipy.linalg

from matassay.algorithms._common.arrays import Array

from .._lapack import peer


# It sums the squares as they are. ``--library numpy`` shows what that does at other scales.
@peer("norm", "numpy-norm", "numpy.linalg.norm", requires={"moderate-scale"})
def numpy_norm(x: Array) -> Any:
    return np.linalg.norm(x)


@peer("norm", "scipy-nrm2", "BLAS nrm2")
def nrm2(x: Array) -> Any:
    """SciPy calls BLAS only for a vector."""
    return scipy.linalg.norm(x.ravel(), check_finite=False)


@peer("norm", "scipy-lange", "LAPACK lange")
def lange(x: Array) -> Any:
    return scipy.linalg.get_lapack_funcs("lange", (x,))("F", x if x.ndim == 2 else x[:, None])
