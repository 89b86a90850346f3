"""Peers for `eigvalsh`."""

from functools import partial

import numpy as np
import scipy.linalg

from matassay.algorithms._common.arrays import Array

from .._lapack import peer


@peer("eigvalsh", "numpy-eigvalsh", "numpy.linalg.eigvalsh")
def numpy_eigvalsh(A: Array) -> Array:
    return np.linalg.eigvalsh(A)


for name in ("ev", "evr"):
    peer("eigvalsh", f"scipy-sy{name}", f"LAPACK sy{name}, he{name}")(
        partial(scipy.linalg.eigvalsh, driver=name)
    )
