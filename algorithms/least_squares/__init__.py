"""Linear least squares: plain, stagewise, updated by rows, and under equality constraints."""

from ._augmented_refinement import lstsq_augmented_refinement
from ._businger import businger_lstsq
from ._constrained_refinement import lse_augmented_refinement
from ._eliminated_constraints import eliminated_constraints
from ._givens_qr import givens_qr
from ._gram_schmidt import mgs_lstsq
from ._householder_qr import householder_qr
from ._lagrange import lagrange_constrained_qr
from ._normal_equations import normal_equations
from ._pivoted_qr import pivoted_qr
from ._qr_refinement import qr_refinement
from ._riley import riley_iteration
from ._row_pivoted import householder_row_pivoted
from ._row_sorted import householder_row_sorted
from ._row_update import qr_row_update, reduce_rows
from ._stagewise import stagewise_qr

__all__ = [
    "businger_lstsq",
    "eliminated_constraints",
    "givens_qr",
    "householder_qr",
    "householder_row_pivoted",
    "householder_row_sorted",
    "lagrange_constrained_qr",
    "lse_augmented_refinement",
    "lstsq_augmented_refinement",
    "mgs_lstsq",
    "normal_equations",
    "pivoted_qr",
    "qr_refinement",
    "qr_row_update",
    "reduce_rows",
    "riley_iteration",
    "stagewise_qr",
]
