import math
from functools import partial

from numpy.typing import ArrayLike

from matassay import implementation

from .._common.arrays import Array
from .._common.bracketing import falling_root
from ._frame import SphereFit, fit_on_sphere


@implementation("norm-constrained-lsq", name="lsq-sphere-polynomial", source="Golub (1973), §6")
def lsq_sphere_polynomial(A: ArrayLike, b: ArrayLike, alpha: float) -> SphereFit:
    """The x with ‖x‖ = α that minimizes ‖b − A x‖, from the polynomial ψₙ of Golub (1973), (6.18).

    The printed recurrence yields −ψₙ; this one starts from ψ₀ = −1 and adds its second term. It
    is rescaled as it runs, and Brent's method finds the root. Raises `ValueError` unless
    0 < α < ‖A⁺b‖.

    >>> lsq_sphere_polynomial([[1, 0], [0, 1]], [3, 4], 1).x.round(12)
    array([0.6, 0.8])
    """
    return fit_on_sphere(_root, A, b, alpha)


def _root(d: Array, u: Array, low: float) -> float:
    return falling_root(partial(polynomial, d.tolist(), u.tolist()), low, 1.0)


def polynomial(d: list[float], u: list[float], x: float) -> tuple[float, int]:
    """ψₙ(x) = Π(dⱼ + x)²·(Σ uᵢ²/(dᵢ + x)² − 1), as a fraction and a binary exponent."""
    psi, xi, exponent = -1.0, 1.0, 0
    for pole, weight in zip(d, u, strict=True):
        square = (pole + x) ** 2
        psi = square * psi + weight**2 * xi
        xi, e = math.frexp(square * xi)
        psi, exponent = math.ldexp(psi, -e), exponent + e
    return psi, exponent
