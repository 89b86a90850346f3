from numpy.typing import ArrayLike

from matassay import implementation

from .._common.arrays import Array
from ._rotations import diagonalize, diagonalize_relatively


@implementation(
    "eigh", name="jacobi-relative", claim="relative", source="Jacobi (1845), relative stopping test"
)
def jacobi_relative(A: ArrayLike) -> tuple[Array, Array]:
    """Eigenpairs of a Hermitian matrix by cyclic sweeps, small eigenvalues included.

    An entry is skipped only when |a_pq| ≤ u·√|a_pp·a_qq|, a test that is later than Jacobi's
    paper. For positive definite A = D K D, with K of unit diagonal, every eigenvalue then has
    a relative error of about u·κ(K), however D is graded or ordered.

    >>> w, V = jacobi_relative([[1e-40, 5e-21], [5e-21, 1]])
    >>> print(f"{w[0]:.6e}")
    7.500000e-41
    """
    return diagonalize(A, diagonalize_relatively, graded=True)
