from numpy.typing import ArrayLike

from matassay import implementation

from .._common.arrays import Array
from ._bidiagonal import Bidiagonalization
from ._frame import Triple, bidiagonalize


@implementation("bidiagonalize", name="householder-bidiag", source="Golub and Kahan (1965), §2")
def householder_bidiag(A: ArrayLike) -> Triple:
    """``P, J, Qh`` with A = P J Qh and J upper bidiagonal, by reflections from both sides.

    This is Theorem 1 of Golub and Kahan (1965), for m ≥ n, with P thin. Their row reflector
    needs its scalar factor conjugated for complex A. The phases of J's entries are moved into
    P and Q, so that J is real and nonnegative.

    >>> householder_bidiag([[3, 0], [4, 5]])[1]
    array([[5., 4.],
           [0., 3.]])
    """

    def method(A: Array) -> tuple[Array, ...]:
        J = Bidiagonalization(A)
        return J.left_vectors().T, J.diagonal, J.superdiagonal, J.right_vectors().conj()

    return bidiagonalize(A, method)
