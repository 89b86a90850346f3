from numpy.typing import ArrayLike

from matassay import implementation

from .._common.arrays import Array
from .._common.cholesky import cholesky_factor, hermitian_matrix


@implementation("cholesky-ul", name="cholesky-ul", source="Schmid (1973), §1")
def cholesky_ul(A: ArrayLike) -> Array:
    """The upper triangular U, of positive diagonal, with A = U Uᴴ (Schmid 1973, end of §1).

    It is Cholesky's method from the bottom right corner, and not the transpose of the usual
    factor. Raises `LinAlgError` at a pivot that is not positive, counting from that corner.

    >>> cholesky_ul([[10, 2], [2, 4]])
    array([[3., 1.],
           [0., 2.]])
    """
    return cholesky_factor(hermitian_matrix(A)[::-1, ::-1])[::-1, ::-1].copy("K")
