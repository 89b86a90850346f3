"""Direct solvers for Poisson's equation: T xⱼ₋₁ + A xⱼ + T xⱼ₊₁ = yⱼ, a row of y for each j."""

from ._buneman import buneman_1, buneman_2
from ._corf import corf
from ._facr import facr
from ._matrix_decomposition import matrix_decomposition
from ._matrix_decomposition_fft import matrix_decomposition_fft
from ._matrix_decomposition_generalized import matrix_decomposition_generalized
from ._matrix_decomposition_separable import matrix_decomposition_separable
from ._poisson_3d import poisson_3d
from ._two_rectangle_coupling import two_rectangle_coupling

__all__ = [
    "buneman_1",
    "buneman_2",
    "corf",
    "facr",
    "matrix_decomposition",
    "matrix_decomposition_fft",
    "matrix_decomposition_generalized",
    "matrix_decomposition_separable",
    "poisson_3d",
    "two_rectangle_coupling",
]
