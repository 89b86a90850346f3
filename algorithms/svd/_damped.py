import math

import numpy as np
from numpy.linalg import LinAlgError
from numpy.typing import ArrayLike

from matassay import implementation

from .._common.arrays import Array, normalized, times_power_of_two
from ._frame import numerical_rank, system
from ._golub_reinsch import golub_reinsch_svd


@implementation("damped-solve", name="damped-svd-solve", source="Golub and Kahan (1965), (5.1)")
def damped_svd_solve(A: ArrayLike, b: ArrayLike, tolerance: float) -> Array:
    """The shortest x with ‖b − A x‖ ≤ tolerance.

    With c = Uᴴb, it is x = V y for yᵢ = σᵢcᵢ/(σᵢ² + λ). Golub and Kahan (1965, §5) take A square
    and settle for λ within a factor of two. Here A has any shape, and bisection finds λ to
    working precision. Singular values up to max(m, n)·eps·σ₁ count as zero, and `LinAlgError`
    is raised if no x then comes within the tolerance.

    >>> damped_svd_solve([[1, 0], [0, 1]], [3, 4], 2.5)
    array([1.5, 2. ])
    """
    A, b = system(A, b)
    if not tolerance > 0:
        raise ValueError(f"the tolerance must be positive, but is {tolerance}")
    (A, of_A), (b, of_b) = normalized(A), normalized(b)
    with np.errstate(over="ignore"):
        tolerance = float(np.ldexp(float(tolerance), -of_b))
    if tolerance >= np.linalg.norm(b):
        return np.zeros(A.shape[1], A.dtype)
    U, s, Vh = golub_reinsch_svd(A)
    rank = numerical_rank(s, A.shape, None)
    U, s, Vh = U[:, :rank], s[:rank].astype(float), Vh[:rank]
    c = U.conj().T @ b
    least = float(np.linalg.norm(b - U @ c)) if rank < len(b) else 0.0
    if least > tolerance:
        raise LinAlgError("no x comes within the tolerance: the least residual is larger")
    damping = _damping(s, abs(c), math.sqrt((tolerance - least) * (tolerance + least)))
    y = (s / (s**2 + damping) * c).astype(A.dtype)
    return times_power_of_two(Vh.conj().T @ y, of_b - of_A)


def _damping(s: Array, c: Array, slack: float) -> float:
    """The largest λ that changes c by no more than `slack`."""
    low, high = 1e-100, 1e100
    for _ in range(64):
        middle = math.sqrt(low * high)
        if np.linalg.norm(c * (middle / (s**2 + middle))) <= slack:
            low = middle
        else:
            high = middle
    return low
