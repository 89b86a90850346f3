import numpy as np
from numpy.typing import ArrayLike

from matassay import implementation

from .._common.arrays import Array, floats, times_power_of_two
from .._common.cholesky import cholesky_factor
from .._common.triangular import substitute
from ._constraints import hermitian_form
from ._intersection import nullspace_intersection_svd


@implementation("generalized-eigh", name="pencil-congruence", source="Golub (1973), §4")
def pencil_congruence(A: ArrayLike, B: ArrayLike) -> tuple[Array, Array]:
    """``w, X`` with A X = B X diag(w) and XᴴB X = I, for Hermitian A and positive definite B.

    Golub (1973), after (4.1): if FᴴB F = I, the values are the eigenvalues of FᴴA F. Here
    F = L⁻ᴴ for the Cholesky factor L of B, whose breakdown raises `LinAlgError`.

    >>> pencil_congruence([[2, 0], [0, 2]], [[1, 0], [0, 4]])[0]
    array([0.5, 2. ])
    """
    (A, of_A), (B, of_B) = _pencil(A, B)
    L = cholesky_factor(B)
    half = substitute(L, A, lower=True)
    G = substitute(L, half.conj().T, lower=True)
    w, Y = np.linalg.eigh((G + G.conj().T) / 2)
    X = substitute(L, Y, lower=True, adjoint=True)
    return times_power_of_two(w, of_A - of_B), times_power_of_two(X, -of_B // 2)


def deflated_pencil(A: ArrayLike, B: ArrayLike) -> tuple[Array, Array, Array]:
    """``w, X, W``: the eigenpairs of A x = λB x outside the null space W that A and B share.

    On W every λ is an eigenvalue, so Golub (1973, §4) removes it first. `pencil_congruence`
    solves what is left, where B must be positive definite.

    >>> w, X, W = deflated_pencil(np.diag([1.0, 1, 0]), np.diag([1.0, 0.25, 0]))
    >>> w, abs(W).T
    (array([1., 4.]), array([[0., 0., 1.]]))
    """
    (A, of_A), (B, of_B) = _pencil(A, B)
    W = nullspace_intersection_svd(A, B)
    Z = np.linalg.qr(W, mode="complete")[0][:, W.shape[1] :]
    if not Z.size:
        return np.empty(0, A.real.dtype), Z, W
    parts = (Z.conj().T @ M @ Z for M in (A, B))
    w, Y = pencil_congruence(*((part + part.conj().T) / 2 for part in parts))
    return times_power_of_two(w, of_A - of_B), times_power_of_two(Z @ Y, -of_B // 2), W


def _pencil(A: ArrayLike, B: ArrayLike) -> list[tuple[Array, int]]:
    A, B = floats(A, B)
    if A.shape != B.shape:
        raise ValueError(f"A has shape {A.shape}, but B has shape {B.shape}")
    return [hermitian_form(A), hermitian_form(B)]
