"""Eigenproblems modified by constraints, by a second matrix or by a matrix of rank one."""

from ._congruence import deflated_pencil, pencil_congruence
from ._constraint_from_spectrum import constraint_from_spectrum
from ._constraint_rotation import constraint_rotation
from ._eig_householder import constrained_eig_householder
from ._eig_projector import constrained_eig_projector
from ._intersection import nullspace_intersection_svd
from ._rank_one_charpoly import rank_one_charpoly
from ._rank_one_naive_vectors import rank_one_naive_vectors
from ._rank_one_pencil import rank_one_tridiagonal_pencil
from ._rank_one_secular import rank_one_secular
from ._svd_householder import constrained_svd_householder
from ._svd_projector import constrained_svd_projector

__all__ = [
    "constrained_eig_householder",
    "constrained_eig_projector",
    "constrained_svd_householder",
    "constrained_svd_projector",
    "constraint_from_spectrum",
    "constraint_rotation",
    "deflated_pencil",
    "nullspace_intersection_svd",
    "pencil_congruence",
    "rank_one_charpoly",
    "rank_one_naive_vectors",
    "rank_one_secular",
    "rank_one_tridiagonal_pencil",
]
