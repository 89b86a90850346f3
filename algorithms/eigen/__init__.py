"""Eigenvalue problems."""

from ._jacobi_classical import jacobi_classical
from ._jacobi_cyclic import jacobi_cyclic

__all__ = ["jacobi_classical", "jacobi_cyclic"]
