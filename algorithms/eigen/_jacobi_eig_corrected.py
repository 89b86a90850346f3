import numpy as np
from numpy.typing import ArrayLike

from matassay import implementation

from .._common.arrays import Array
from ._rotations import MOST_SWEEPS, diagonalize, sweep, typical_diagonal

#: Each correction gains about this factor, once the diagonal entries are so well separated.
_SEPARATION = 8
_MOST_CORRECTIONS = 60


@implementation("eigh", name="jacobi-eig-corrected", source="Jacobi (1845)")
def jacobi_eig_corrected(A: ArrayLike) -> tuple[Array, Array]:
    """Eigenpairs of a Hermitian matrix by a few rotations, then corrections of each pair.

    Jacobi (1845) only sketches this, so the steps are rebuilt. Cyclic sweeps go on until the
    diagonal entries d are well separated, and leave a small off-diagonal part E. For pair j,
    with x_j = 1, the point iteration is then λ = d_j + (E x)_j and x_i = (E x)_i/(λ − d_i).
    Equal eigenvalues never separate; there the rotations finish the work alone.

    >>> jacobi_eig_corrected([[1, 0.1], [0.1, 9]])[0].round(8)
    array([0.9987502, 9.0012498])
    """

    def strategy(D: Array, Vh: Array, u: float) -> bool:
        for _ in range(MOST_SWEEPS):
            if _separated(D):
                return _correct(D, Vh, u)
            if sweep(D, Vh, u * typical_diagonal(D)) == 0:
                return True
        return False

    return diagonalize(A, strategy)


def _separated(D: Array) -> bool:
    """Whether Gershgorin's discs stay disjoint when enlarged by `_SEPARATION`."""
    d = D.diagonal().real
    radii = abs(D - np.diag(D.diagonal())).sum(axis=1)
    order = np.argsort(d)
    return bool((_SEPARATION * (radii[order[1:]] + radii[order[:-1]]) < np.diff(d[order])).all())


def _correct(D: Array, Vh: Array, u: float) -> bool:
    """Correct all the pairs side by side, as the columns of X, and write them into D and Vh."""
    d, E = D.diagonal().real, D - np.diag(D.diagonal())
    gaps, X = d - d[:, None], np.eye(len(D), dtype=D.dtype)
    for _ in range(_MOST_CORRECTIONS):
        EX = E @ X
        shifts = EX.diagonal().real
        # The shift is kept apart from d_j, in which a small one would round away.
        distances = gaps + shifts
        np.fill_diagonal(distances, 1)
        previous, X = X, EX / distances
        np.fill_diagonal(X, 1)
        if abs(X - previous).max() <= u:
            np.fill_diagonal(D, d + shifts)
            Vh[:] = (X / np.linalg.norm(X, axis=0)).conj().T @ Vh
            return True
    return False
