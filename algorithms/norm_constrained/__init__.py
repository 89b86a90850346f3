"""Least squares with a quadratic constraint, on the solution or on the residual."""

from ._frame import SphereFit
from ._given_residual import lsq_min_norm_given_residual
from ._polynomial import lsq_sphere_polynomial
from ._secular import lsq_sphere_secular
from ._tridiagonal import lsq_sphere_tridiagonal

__all__ = [
    "SphereFit",
    "lsq_min_norm_given_residual",
    "lsq_sphere_polynomial",
    "lsq_sphere_secular",
    "lsq_sphere_tridiagonal",
]
