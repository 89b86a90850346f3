import numpy as np
from numpy.linalg import LinAlgError
from numpy.typing import ArrayLike

from matassay import implementation

from .._common.arrays import ALL_DTYPES, Array
from ._frame import Triple, decompose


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
