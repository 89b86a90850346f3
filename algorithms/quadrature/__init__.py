"""Gauss quadrature rules and their relatives, from three-term recurrences."""

from ._classical import classical_recurrence, symmetrize_recurrence
from ._fixed_nodes import gauss_lobatto, gauss_radau
from ._golub_welsch import golub_welsch
from ._kronrod_divide_conquer import kronrod_divide_conquer
from ._kronrod_ends import cholesky_measure_shift, kronrod_lobatto, kronrod_radau
from ._kronrod_laurie import kronrod_laurie
from ._moments import gram_cholesky_basis, hankel_cholesky
from ._trailing_block import trailing_block_weights
from ._twisted_christoffel import twisted_christoffel

__all__ = [
    "cholesky_measure_shift",
    "classical_recurrence",
    "gauss_lobatto",
    "gauss_radau",
    "golub_welsch",
    "gram_cholesky_basis",
    "hankel_cholesky",
    "kronrod_divide_conquer",
    "kronrod_laurie",
    "kronrod_lobatto",
    "kronrod_radau",
    "symmetrize_recurrence",
    "trailing_block_weights",
    "twisted_christoffel",
]
