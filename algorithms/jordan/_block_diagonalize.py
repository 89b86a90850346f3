import numpy as np
from numpy.linalg import LinAlgError
from numpy.typing import ArrayLike

from .._common.arrays import normalized
from .._common.sylvester import sylvester
from ._staircase import Reduction, staircase_form


def staircase_block_diagonalize(
    A: ArrayLike, eigenvalues: ArrayLike, tol: float | None = None
) -> Reduction:
    """`staircase_form`, with the coupling between different eigenvalues removed.

    Golub and Wilkinson (1976, (10.24)) annihilate the coupling block by block. That is back
    substitution in Sylvester's equation, which is solved here once for each eigenvalue. X is no
    longer unitary, and the authors advise against the step: see the result's ``condition``.

    >>> reduction = staircase_block_diagonalize([[1, 100], [0, 2]], [1, 2])
    >>> reduction.S, round(reduction.condition)
    (array([[1., 0.],
           [0., 2.]]), 10002)
    """
    reduction = staircase_form(A, eigenvalues, tol)
    X, S, _ = reduction
    unit = normalized(S)[0]
    for own in reduction.spans()[:-1]:
        rest = slice(own.stop, None)
        Y, scale = sylvester(unit[own, own], unit[rest, rest], -unit[own, rest])
        X[:, rest] += X[:, own] @ Y
        S[own, rest] = 0
        if scale < 1 or not np.isfinite(X).all():
            raise LinAlgError("the eigenvalues are too close to uncouple: X overflows")
    return reduction
