import numpy as np
from numpy.typing import ArrayLike

from matassay import implementation

from .._common.arrays import Array, floats, matrix, normalized, solve_scaled, times_power_of_two
from ._bidiagonal import Bidiagonalization
from ._frame import Triple, numerical_rank, padded
from ._qr_iteration import diagonalize_bidiagonal


def minfit(A: ArrayLike, B: ArrayLike | None = None) -> Triple:
    """``s, Vh, C``: the SVD of an m x n matrix of any shape, with C = UᴴB in place of U.

    This is procedure Minfit of Golub and Reinsch (1970, §2.3 and §4), which turns B along with
    A and never forms U. s has n descending values and Vh is square, so that for a wide A it
    holds the null space too. With no B, C has no columns.

    >>> s, Vh, C = minfit([[3, 4]], [10])
    >>> s.round(12), Vh[0] * C[0] / s[0]
    (array([5., 0.]), array([1.2, 1.6]))
    """
    A = matrix(A)
    m, n = A.shape
    if B is None:
        B, of_B = np.empty((m, 0), A.dtype), 0
    else:
        A, B = floats(A, B)
        if B.ndim not in (1, 2) or len(B) != m:
            raise ValueError(f"a matrix of shape {A.shape} and a B of {B.shape} do not match")
        B, of_B = normalized(B)
    A, of_A = normalized(A)
    J = Bidiagonalization(padded(A, n))
    C, right = J.project(padded(B if B.ndim == 2 else B[:, None], n)), J.right_vectors()
    s, _ = diagonalize_bidiagonal(J.diagonal, J.superdiagonal, C, right)
    order = np.argsort(-s)
    C = times_power_of_two(C[order], of_B).reshape(n, *B.shape[1:])
    return np.ldexp(s[order], of_A), right[order].conj(), C


@implementation("lstsq", name="minfit", source="Golub and Reinsch (1970), §2.3")
def minfit_lstsq(A: ArrayLike, b: ArrayLike, *, rtol: float | None = None) -> Array:
    """The shortest x that minimizes ‖b − A x‖, for any shape and rank, from `minfit`.

    See Golub and Reinsch (1970, §2.3). Singular values up to rtol·σ₁ count as zero; by default
    `rtol` is max(m, n)·eps.

    >>> minfit_lstsq([[1, 1], [1, 1]], [1, 3])
    array([1., 1.])
    """

    def method(A: Array, B: Array) -> Array:
        s, Vh, C = minfit(A, B)
        rank = numerical_rank(s, A.shape, rtol)
        return Vh[:rank].conj().T @ (C[:rank] / s[:rank, None])

    return solve_scaled(method, A, b)
