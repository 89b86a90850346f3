from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._common.arrays import Array, matrix
from ._reorder import schur_reorder


def reflection_error_estimate(
    A: ArrayLike,
    eigenvalues: ArrayLike,
    method: Callable[[Array, Any], tuple[Array, Array]] = schur_reorder,
) -> float:
    """An estimate of the error in the invariant subspace that `method` computes.

    Golub and Wilkinson (1976, §14) solve the problem again with the rows and columns of A in
    reverse order, which changes only the rounding errors. The result is the measure (13.8) between
    the two bases. One of them errs by about that much; errors that they share go unseen.

    >>> reflection_error_estimate([[1, 2], [3, 2]], [4]) < 1e-15
    True
    """
    A = matrix(A)
    X = method(A, eigenvalues)[0]
    reflected = method(A[::-1, ::-1], eigenvalues)[0][::-1]
    return float(np.linalg.norm(reflected - X @ (X.conj().T @ reflected), axis=0).max())
