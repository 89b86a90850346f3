from numpy.typing import ArrayLike

from matassay import implementation

from .._common.arrays import ALL_DTYPES, Array
from ._bidiagonal import Bidiagonalization
from ._frame import Triple, decompose
from ._qr_iteration import diagonalize_bidiagonal


@implementation(
    "svd", name="golub-reinsch-svd", dtypes=ALL_DTYPES, source="Golub and Reinsch (1970)"
)
def golub_reinsch_svd(A: ArrayLike) -> Triple:
    """The thin SVD by Householder bidiagonalization and the implicit-shift QR iteration.

    Beyond Golub and Reinsch (1970), A is scaled first, in place of their ``tol``; the values
    are sorted; and complex input is reduced to a real bidiagonal matrix. Their splitting test
    is absolute, so tiny singular values have no relative accuracy.

    >>> golub_reinsch_svd([[3, 0], [4, 5]])[1] ** 2
    array([45.,  5.])
    """

    def method(A: Array) -> Triple:
        J = Bidiagonalization(A)
        left, right = J.left_vectors(), J.right_vectors()
        s = diagonalize_bidiagonal(J.diagonal, J.superdiagonal, left, right)
        return left.T, s, right.conj()

    return decompose(A, method)
