from numpy.typing import ArrayLike

from matassay import implementation

from .._common.arrays import ALL_DTYPES, Array
from .._common.cholesky import cholesky_factor, hermitian_matrix


@implementation("cholesky", name="cholesky", dtypes=ALL_DTYPES, source="Schmid (1973), §1")
def cholesky(A: ArrayLike) -> Array:
    """The lower triangular L, of positive diagonal, with A = L Lᴴ (Schmid 1973, (3)).

    The sums of that formula are taken for 64 columns at a time, as matrix products. Nothing
    needs scaling: no entry of L exceeds the root of A's largest.

    Raises `LinAlgError` at a pivot that is not positive, and `ValueError` at a NaN.

    >>> cholesky([[4, 2], [2, 10]])
    array([[2., 0.],
           [1., 3.]])
    """
    return cholesky_factor(hermitian_matrix(A))
