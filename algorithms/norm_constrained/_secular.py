import math

import numpy as np
from numpy.linalg import LinAlgError
from numpy.typing import ArrayLike

from matassay import implementation

from .._common.arrays import Array
from ._frame import SphereFit, fit_on_sphere

_MOST_STEPS = 500


@implementation("norm-constrained-lsq", name="lsq-sphere-secular", source="Golub (1973), §6")
def lsq_sphere_secular(A: ArrayLike, b: ArrayLike, alpha: float) -> SphereFit:
    """The x with ‖x‖ = α that minimizes ‖b − A x‖, from the secular equation.

    Golub (1973), (6.17): Σ uᵢ²/(dᵢ + λ)² = 1, with d = σ² and u = ΣᵀUᴴb/α. The paper names no
    root finder. The reciprocal root of that sum is concave in λ, so Newton's steps on it rise to
    the root. Raises `ValueError` unless 0 < α < ‖A⁺b‖.

    >>> fit = lsq_sphere_secular([[1, 0], [0, 1]], [3, 4], 1)
    >>> fit.x.round(12), round(fit.multiplier, 12)
    (array([0.6, 0.8]), 4.0)
    """
    return fit_on_sphere(newton_root, A, b, alpha)


def newton_root(d: Array, u: Array, low: float) -> float:
    root, eps = low, float(np.finfo(float).eps)
    for _ in range(_MOST_STEPS):
        squares = (u / (d + root)) ** 2
        total = float(squares.sum())
        excess = math.sqrt(total) - 1
        step = excess * total / float((squares / (d + root)).sum())
        if excess <= eps or step <= eps * root:
            return root
        root += step
    raise LinAlgError("the search for the Lagrange multiplier did not converge")
