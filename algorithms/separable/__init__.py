"""Nonlinear least squares whose variables separate, and the derivatives that it rests on."""

from ._derivatives import pinv_derivative, projector_derivative
from ._full_functional import (
    full_functional_derivative_free,
    full_functional_gauss_newton,
    full_functional_marquardt,
)
from ._functionals import Fit
from ._varpro_derivative_free import varpro_derivative_free
from ._varpro_gauss_newton import varpro_gauss_newton
from ._varpro_kaufman import varpro_kaufman
from ._varpro_marquardt import varpro_marquardt
from ._varpro_variable_metric import varpro_variable_metric

__all__ = [
    "Fit",
    "full_functional_derivative_free",
    "full_functional_gauss_newton",
    "full_functional_marquardt",
    "pinv_derivative",
    "projector_derivative",
    "varpro_derivative_free",
    "varpro_gauss_newton",
    "varpro_kaufman",
    "varpro_marquardt",
    "varpro_variable_metric",
]
