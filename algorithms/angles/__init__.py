"""Angles between subspaces: Björck and Golub (1973)."""

from ._bases import complement_basis
from ._combined import angles_combined
from ._cosine import angles_householder, angles_mgs
from ._direct_rotation import direct_rotation
from ._from_vectors import angles_half_angle, angles_sine_vectors
from ._normal_equations import angles_normal_equations
from ._rank_deficient import angles_rank_qr, angles_rank_svd
from ._sine import angles_sine, angles_sine_mgs
from ._vectors import canonical_weights, principal_vectors, principal_vectors_mgs

__all__ = [
    "angles_combined",
    "angles_half_angle",
    "angles_householder",
    "angles_mgs",
    "angles_normal_equations",
    "angles_rank_qr",
    "angles_rank_svd",
    "angles_sine",
    "angles_sine_mgs",
    "angles_sine_vectors",
    "canonical_weights",
    "complement_basis",
    "direct_rotation",
    "principal_vectors",
    "principal_vectors_mgs",
]
