"""Eigenvalue problems."""

from ._jacobi_classical import jacobi_classical
from ._jacobi_cyclic import jacobi_cyclic
from ._jacobi_eig_corrected import jacobi_eig_corrected
from ._jacobi_relative import jacobi_relative
from ._jacobi_threshold import jacobi_threshold
from ._unsymmetric_jacobi import unsymmetric_jacobi

__all__ = [
    "jacobi_classical",
    "jacobi_cyclic",
    "jacobi_eig_corrected",
    "jacobi_relative",
    "jacobi_threshold",
    "unsymmetric_jacobi",
]
