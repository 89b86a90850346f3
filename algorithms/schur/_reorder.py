import numpy as np
from numpy.linalg import LinAlgError
from numpy.typing import ArrayLike

from matassay import implementation

from .._common.arrays import Array, times_power_of_two, unit_roundoff
from .._common.schur_form import block_orders, schur_with_choice
from .._common.shifted import with_eigenvalues
from .._common.sylvester import sylvester


@implementation(
    "invariant-subspace", name="schur-reorder", source="Golub and Wilkinson (1976), §14"
)
def schur_reorder(A: ArrayLike, eigenvalues: ArrayLike) -> tuple[Array, Array]:
    """``X, T`` with A X = X T and orthonormal X, for the k eigenvalues nearest to k given ones.

    Golub and Wilkinson (1976, (14.8)–(14.13)), after Ruhe: the chosen eigenvalues move to the head
    of the Schur form by exchanges of neighbours. A real A keeps its 2 x 2 blocks, and X is real,
    unless the choice parts a conjugate pair. The paper gives no formulas for exchanging blocks:
    that step is rebuilt from Sylvester's equation, and raises `LinAlgError` if it is not accurate.

    >>> schur_reorder([[1, 4], [0, 4]], [4])
    (array([[0.8],
           [0.6]]), array([[4.]]))
    """
    A, wanted, e = with_eigenvalues(A, eigenvalues)
    T, X = ordered_schur(A, wanted)
    k = len(wanted)
    return X[:, :k], times_power_of_two(T[:k, :k], e)


def ordered_schur(A: Array, wanted: Array) -> tuple[Array, Array]:
    """``T, X``: the whole Schur form of a scaled A, with the chosen eigenvalues first."""
    T, X, chosen = schur_with_choice(A, wanted)
    start = 0
    passed: list[int] = []
    for order in block_orders(T):
        if chosen[start]:
            place = start
            for above in reversed(passed):
                place -= above
                _exchange(T, X, place, above, order)
        else:
            passed.append(order)
        start += order
    return T, X


def _exchange(T: Array, X: Array, start: int, upper: int, lower: int) -> None:
    """Exchange neighbouring diagonal blocks of these orders."""
    both = slice(start, start + upper + lower)
    block = T[both, both].copy()
    R = _rotation(block) if len(block) == 2 else _block_exchange(block, upper, lower)
    T[both, start:] = R.conj().T @ T[both, start:]
    T[: both.stop, both] = T[: both.stop, both] @ R
    X[:, both] = X[:, both] @ R
    exchanged = T[both, both]
    if abs(exchanged[lower:, :lower]).max() > 40 * unit_roundoff(T) * (abs(T).max() or 1):
        raise LinAlgError("two blocks have eigenvalues too close to be exchanged")
    exchanged[lower:, :lower] = 0
    if len(block) == 2:
        np.fill_diagonal(exchanged, block.diagonal()[::-1])


def _rotation(block: Array) -> Array:
    """(14.13): its first column is the eigenvector of the second eigenvalue."""
    x = np.array([block[0, 1], block[1, 1] - block[0, 0]])
    if abs(x).max() < np.finfo(x.dtype).tiny:
        return np.eye(2, dtype=x.dtype)
    x /= abs(x).max()
    c, s = x / np.linalg.norm(x)
    return np.array([[c, -np.conj(s)], [s, np.conj(c)]])


def _block_exchange(block: Array, upper: int, lower: int) -> Array:
    """An orthogonal matrix that starts with the invariant subspace of the lower block."""
    Y, scale = sylvester(block[:upper, :upper], block[upper:, upper:], -block[:upper, upper:])
    return np.linalg.qr(np.vstack([Y, scale * np.eye(lower, dtype=Y.dtype)]), mode="complete")[0]
