import numpy as np
from numpy.typing import ArrayLike

from matassay import implementation

from .._common.arrays import ALL_DTYPES, Array
from ._bidiagonal import Bidiagonalization
from ._frame import Triple, decompose, values_only
from ._qr_iteration import diagonalize_bidiagonal


@implementation(
    "svd", name="golub-reinsch-svd", dtypes=ALL_DTYPES, source="Golub and Reinsch (1970)"
)
def golub_reinsch_svd(A: ArrayLike, *, full_matrices: bool = False) -> Triple:
    """The SVD by Householder bidiagonalization and the implicit-shift QR iteration.

    It is thin, unless `full_matrices` asks for square U and Vh (§5(i) of the paper). For the
    values alone see `golub_reinsch_values`, and for the values and Vh, `minfit`.

    Beyond Golub and Reinsch (1970), A is scaled first, in place of their ``tol``; the values
    are sorted; the 30 steps allowed for each are pooled; and complex input is reduced to a real
    bidiagonal matrix. Their splitting test is absolute, so tiny singular values have no relative
    accuracy.

    >>> golub_reinsch_svd([[3, 0], [4, 5]])[1] ** 2
    array([45.,  5.])
    >>> golub_reinsch_svd([[1], [2], [2]], full_matrices=True)[0].shape
    (3, 3)
    """
    return decompose(A, lambda A: qr_svd(A, full=full_matrices))


@implementation("svdvals", name="golub-reinsch-svd", source="Golub and Reinsch (1970)")
def golub_reinsch_values(A: ArrayLike) -> Array:
    """The singular values of `golub_reinsch_svd`, with neither U nor V accumulated.

    This is the procedure of Golub and Reinsch (1970, §4) with ``withu`` and ``withv`` false.

    >>> golub_reinsch_values([[3, 0], [4, 5]]) ** 2
    array([45.,  5.])
    """

    def method(A: Array) -> Array:
        J, nothing = Bidiagonalization(A), np.empty((A.shape[1], 0), A.dtype)
        return diagonalize_bidiagonal(J.diagonal, J.superdiagonal, nothing, nothing)[0]

    return values_only(A, method)


def qr_svd(A: Array, *, full: bool = False, paired: bool = False) -> Triple:
    """The unsorted SVD of a scaled matrix with m ≥ n."""
    J = Bidiagonalization(A)
    left, right = J.left_vectors(full=full), J.right_vectors()
    s, _ = diagonalize_bidiagonal(J.diagonal, J.superdiagonal, left, right, paired=paired)
    return left.T, s, right.conj()
