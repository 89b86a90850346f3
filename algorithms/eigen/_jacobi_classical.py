import numpy as np
from numpy.typing import ArrayLike

from matassay import implementation

from .._common.arrays import ALL_DTYPES, Array
from .._common.kernel import kernel
from ._rotations import MOST_SWEEPS, annihilate, diagonalize, typical_diagonal


@implementation("eigh", name="jacobi-classical", dtypes=ALL_DTYPES, source="Jacobi (1845)")
def jacobi_classical(A: ArrayLike) -> tuple[Array, Array]:
    """Eigenpairs of a Hermitian matrix by plane rotations, the largest off-diagonal entry first.

    Each row's largest entry is kept up to date, so the search costs about n a rotation and not
    n²; the pivots are the same. It stops when the largest is below u times the root mean square
    of the diagonal.

    >>> jacobi_classical([[2, 1], [1, 2]])[0]
    array([1., 3.])
    """
    return diagonalize(A, _rotate_largest_first)


@kernel
def _rotate_largest_first(D: Array, Vh: Array, u: float) -> bool:
    n = len(D)
    # For each row, the size and the column of its largest entry right of the diagonal.
    sizes, places = np.zeros(n), np.zeros(n, np.int64)
    for i in range(n):
        sizes[i], places[i] = _largest_in_row(D, i)
    for _ in range(MOST_SWEEPS * n * n // 2):
        p = np.argmax(sizes)
        q = places[p]
        if sizes[p] <= u * typical_diagonal(D):
            return True
        annihilate(D, Vh, p, q)
        for i in range(q + 1):
            if i in (p, q) or places[i] in (p, q):
                sizes[i], places[i] = _largest_in_row(D, i)
                continue
            for j in (p, q):
                if j > i and abs(D[j, i]) > sizes[i]:
                    sizes[i], places[i] = abs(D[j, i]), j
    return False


@kernel
def _largest_in_row(D: Array, i: int) -> tuple[float, int]:
    size, place = 0.0, i
    for j in range(i + 1, len(D)):
        if abs(D[i, j]) > size:
            size, place = abs(D[i, j]), j
    return size, place
