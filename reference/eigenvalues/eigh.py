"""The eigenvalues and eigenvectors of a Hermitian matrix."""

import numpy as np

from .._common.balls import Array, balls, entries, normalized, to_mpmath
from .._common.eigenpairs import eigenpairs
from .._common.lifting import lifted
from .._common.rank import exact_rank


def eigh(A: Array, digits: int) -> tuple[Array, Array]:
    """Ascending eigenvalues, each to `digits` digits however small, and orthonormal vectors."""
    start = np.linalg.eigh(normalized(A))[1]
    pairs = eigenpairs(balls(A), start, exact_rank(A), digits, lifted(A, start, digits))
    return to_mpmath(pairs.values, digits), to_mpmath(entries(pairs.vectors), digits)
