import math

import numpy as np
from numpy.linalg import LinAlgError
from numpy.typing import ArrayLike

from matassay import implementation

from .._common.arrays import Array
from ._frame import Diagonalized, multiplier
from ._secular import newton_root


@implementation("damped-solve", name="lsq-min-norm-given-residual", source="Golub (1973), §6")
def lsq_min_norm_given_residual(A: ArrayLike, b: ArrayLike, tolerance: float) -> Array:
    """The shortest x whose residual ‖b − A x‖ is `tolerance`; zero if that reaches ‖b‖.

    Golub (1973) only sketches this, at the end of §6. With c = Uᴴb and the least residual ρ, the
    multiplier solves Σ(λcᵢ/(σᵢ² + λ))² = tolerance² − ρ². In 1/λ that is the secular equation
    (6.17), and it is solved as in `lsq_sphere_secular`. Raises `LinAlgError` if the tolerance is
    below ρ.

    >>> lsq_min_norm_given_residual([[1, 0], [0, 1]], [3, 4], 2.5).round(12)
    array([1.5, 2. ])
    """
    problem = Diagonalized(A, b)
    if not tolerance > 0:
        raise ValueError(f"the tolerance must be positive, but is {tolerance}")
    s, c, least = problem.s, problem.c, problem.least
    with np.errstate(over="ignore"):
        allowed = float(np.ldexp(float(tolerance), -problem.of_b))
    if allowed < least:
        raise LinAlgError("no x comes within the tolerance: the least residual is larger")
    slack = math.sqrt(allowed - least) * math.sqrt(allowed + least)
    if slack >= math.hypot(*abs(c)):
        return np.zeros(problem.Vh.shape[1], problem.Vh.dtype)
    u = abs(c) / s**2
    length = math.hypot(*u)
    d = slack / length / s**2
    root = multiplier(newton_root, d, u / length)
    return problem.combine(c / s * (root / (d + root)), problem.of_b - problem.of_A)
