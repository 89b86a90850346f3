"""The Jordan structure of a matrix, after Golub and Wilkinson (1976)."""

from ._block_diagonalize import staircase_block_diagonalize
from ._chains import jordan_chains
from ._cluster_mean import cluster_mean
from ._deflation import jordan_deflation
from ._economical import jordan_economical
from ._powering import jordan_powering
from ._staircase import staircase_form

__all__ = [
    "cluster_mean",
    "jordan_chains",
    "jordan_deflation",
    "jordan_economical",
    "jordan_powering",
    "staircase_block_diagonalize",
    "staircase_form",
]
