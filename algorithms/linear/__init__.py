"""Square linear systems, and condition equations."""

from ._cholesky_inverse_solve import cholesky_inverse_solve
from ._cholesky_solve import cholesky_solve
from ._condition_equations import condition_equations, correlates
from ._crout_lu import crout_lu
from ._inverted_triangle_solve import inverted_triangle_solve
from ._point_jacobi import point_jacobi
from ._rotated_jacobi import rotated_jacobi
from ._symmetrized_solve import symmetrized_solve
from ._unsymmetric_jacobi_solve import unsymmetric_jacobi_solve

__all__ = [
    "cholesky_inverse_solve",
    "cholesky_solve",
    "condition_equations",
    "correlates",
    "crout_lu",
    "inverted_triangle_solve",
    "point_jacobi",
    "rotated_jacobi",
    "symmetrized_solve",
    "unsymmetric_jacobi_solve",
]
