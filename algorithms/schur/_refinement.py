from collections.abc import Callable, Iterator
from itertools import islice

import numpy as np
import scipy.linalg
from numpy.typing import ArrayLike

from matassay import implementation

from .._common.arrays import Array, times_power_of_two, unit_roundoff
from .._common.doubled import doubled_residual
from .._common.shifted import with_eigenvalues
from .._common.sylvester import sylvester
from ._reorder import ordered_schur

_SOURCE = "Golub and Wilkinson (1976), §16"
_MOST_STEPS = 20
#: The corrections need not shrink at every step.
_PATIENCE = 4

Product = Callable[[Array, Array], Array]


@implementation("invariant-subspace", name="subspace-refinement", claim="refined", source=_SOURCE)
def subspace_refinement(
    A: ArrayLike, eigenvalues: ArrayLike, *, second_order: bool = False
) -> tuple[Array, Array]:
    """The result of `schur_reorder`, with X corrected to working accuracy.

    Golub and Wilkinson (1976, §16). The residual is formed in doubled precision, with the
    correction to T₁₁ kept apart from it, and the basis is corrected through Sylvester's equation
    (16.6). With `second_order`, the first correction is improved once by (16.9). Later steps use
    the corrected diagonal blocks in (16.15), where the paper keeps the first: that makes it
    Newton's method, and without it the steps stall once ‖A‖/sep passes 10¹⁰ or so. Where they do
    not converge, the best basis seen is returned, which is still backward stable.

    >>> X, T = subspace_refinement([[1, 4], [1, 1]], [3])
    >>> round(float(X[0, 0] / X[1, 0]), 14), T.round(14)
    (2.0, array([[3.]]))
    """
    return _refine(A, eigenvalues, _doubled_product, second_order)


@implementation("invariant-subspace", name="subspace-refinement-plain", source=_SOURCE)
def subspace_refinement_plain(A: ArrayLike, eigenvalues: ArrayLike) -> tuple[Array, Array]:
    """`subspace_refinement` with residuals in working precision.

    A control for Golub and Wilkinson (1976, §16): the residual is then mostly its own rounding
    error, so the steps gain little, and it cannot claim ``refined``.

    >>> subspace_refinement_plain([[1, 4], [1, 1]], [3])[1].round(14)
    array([[3.]])
    """
    return _refine(A, eigenvalues, np.matmul, second_order=False)


def _doubled_product(L: Array, R: Array) -> Array:
    return doubled_residual(-L, R, np.zeros((len(L), R.shape[1]), R.dtype))


def _refine(
    A: ArrayLike, eigenvalues: ArrayLike, product: Product, second_order: bool
) -> tuple[Array, Array]:
    A, wanted, e = with_eigenvalues(A, eigenvalues)
    T, X = ordered_schur(A, wanted)
    k, u = len(wanted), unit_roundoff(A)
    if k == len(A):
        return X, times_power_of_two(T, e)
    stable = 2 * (len(A) + 4) * u * np.linalg.norm(A)
    best, least, idle = X[:, :k], np.inf, 0
    for basis, residual, error in islice(_steps(A, T, X, k, product, second_order), _MOST_STEPS):
        idle = 0 if error < least else idle + 1
        if error < least and residual <= stable:
            best, least = basis, error
        if least <= u or idle == _PATIENCE:
            break
    Q = np.linalg.qr(best)[0]
    return Q, times_power_of_two(Q.conj().T @ A @ Q, e)


def _steps(
    A: Array, T: Array, X: Array, k: int, product: Product, second_order: bool
) -> Iterator[tuple[Array, float, float]]:
    """Each basis, with the sizes of its residual and of its correction."""
    T11, T12, T22, X1, X2 = T[:k, :k], T[:k, k:], T[k:, k:], X[:, :k], X[:, k:]
    G, total = np.zeros_like(T11), np.zeros_like(T12.T)
    while True:
        E = product(np.hstack([A, X1, X1]), np.vstack([X1, -T11, -G]))
        F11, F21 = np.vsplit(X.conj().T @ E, [k])
        Y = scipy.linalg.solve_sylvester(T22 - total @ T12, -(T11 + G), total @ F11 - F21)
        if not abs(Y).max() < 1:
            return
        if second_order and not total.any():
            E2 = product(np.hstack([A, X]), np.vstack([X2, -T[:, k:]]))
            F12, F22 = np.vsplit(X.conj().T @ E2, [k])
            Y = sylvester(T22, T11, Y @ (T12 @ Y + F11 + F12 @ Y) - F21 - F22 @ Y)[0]
        yield X1, float(abs(E).max()), float(abs(Y).max())
        X1, G, total = X1 + X2 @ Y, G + (F11 + T12 @ Y), total + Y
