"""Linear least squares."""

from ._businger import businger_lstsq
from ._householder_qr import householder_qr
from ._normal_equations import normal_equations
from ._pivoted_qr import pivoted_qr

__all__ = ["businger_lstsq", "householder_qr", "normal_equations", "pivoted_qr"]
