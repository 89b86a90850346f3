import numpy as np
from numpy.typing import ArrayLike

from matassay import implementation

from .._common.arrays import Array
from ._rotations import MOST_SWEEPS, diagonalize, sweep, typical_diagonal


@implementation("eigh", name="jacobi-threshold", source="Jacobi (1845), threshold form")
def jacobi_threshold(A: ArrayLike) -> tuple[Array, Array]:
    """Eigenpairs of a Hermitian matrix by cyclic sweeps that pass over the smaller entries.

    Textbooks leave the schedule open. Here each sweep's threshold is half the root mean square
    of what is then off the diagonal, so it falls as fast as the sweeps converge, down to the
    floor of `jacobi_cyclic`.

    >>> jacobi_threshold([[2, 1], [1, 2]])[0]
    array([1., 3.])
    """

    def strategy(D: Array, Vh: Array, u: float) -> bool:
        for _ in range(MOST_SWEEPS):
            off_diagonal = float(np.linalg.norm(D - np.diag(D.diagonal()))) / len(D)
            if sweep(D, Vh, max(off_diagonal / 2, u * typical_diagonal(D))) == 0:
                return True
        return False

    return diagonalize(A, strategy)
