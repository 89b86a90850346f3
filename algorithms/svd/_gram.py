import numpy as np
from numpy.linalg import LinAlgError
from numpy.typing import ArrayLike
from scipy.linalg import eigvalsh_tridiagonal

from matassay import implementation

from .._common.arrays import ALL_DTYPES, Array
from ._bidiagonal import Bidiagonalization
from ._frame import Triple, decompose, values_only


@implementation(
    "svd",
    name="gram-svd",
    requires={"full-rank"},
    claim="squared",
    dtypes=ALL_DTYPES,
    source="Golub and Reinsch (1970), §1.1",
)
def gram_svd(A: ArrayLike) -> Triple:
    """The thin SVD from the eigenpairs of AᴴA, with U = A V diag(s)⁻¹.

    A control, and the route that Golub and Reinsch (1970) warn against: singular values below
    √u·‖A‖ are lost. Raises `LinAlgError` if one of them rounds to zero.

    >>> gram_svd([[3, 0], [4, 5]])[1] ** 2
    array([45.,  5.])
    """

    def method(A: Array) -> Triple:
        squares, V = np.linalg.eigh(A.conj().T @ A)
        if not squares[0] > 0:
            raise LinAlgError("the Gram matrix is singular to working precision")
        s = np.sqrt(squares)
        return A @ V / s, s, V.conj().T

    return decompose(A, method)


@implementation(
    "svdvals",
    name="gram-singular-values",
    requires={"full-rank"},
    claim="squared",
    source="Golub and Kahan (1965), §3",
)
def gram_singular_values(A: ArrayLike) -> Array:
    """The singular values, as roots of the eigenvalues of JᵀJ, where J is A's bidiagonal form.

    A control: values below √u·‖A‖ are lost. Golub and Kahan (1965, §3) offer it beside
    bisection. The tridiagonal eigenvalues come from LAPACK, and a negative one is taken as zero.

    >>> gram_singular_values([[3, 0], [4, 5]]) ** 2
    array([45.,  5.])
    """

    def method(A: Array) -> Array:
        J = Bidiagonalization(A)
        d, e = J.diagonal, J.superdiagonal
        squares = d**2
        squares[1:] += e**2
        return np.sqrt(eigvalsh_tridiagonal(squares, d[:-1] * e).clip(min=0))

    return values_only(A, method)
