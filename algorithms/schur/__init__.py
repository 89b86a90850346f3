"""Sensitive eigenvalues and invariant subspaces, after Golub and Wilkinson (1976)."""

from ._conditions import schur_eig_condition
from ._eigenvector_basis import orthogonalized_eigenvectors
from ._frank import frank_tridiagonal
from ._grouping import eigenvalue_grouping
from ._inverse_iteration import inverse_iteration, inverse_iteration_two_step
from ._nearest_double import nearest_double_eigenvalue
from ._refinement import subspace_refinement, subspace_refinement_plain
from ._reflection import reflection_error_estimate
from ._reorder import schur_reorder

__all__ = [
    "eigenvalue_grouping",
    "frank_tridiagonal",
    "inverse_iteration",
    "inverse_iteration_two_step",
    "nearest_double_eigenvalue",
    "orthogonalized_eigenvectors",
    "reflection_error_estimate",
    "schur_eig_condition",
    "schur_reorder",
    "subspace_refinement",
    "subspace_refinement_plain",
]
