import numpy as np
from numpy.typing import ArrayLike

from .._common.arrays import times_power_of_two
from .._common.shifted import nearest, with_eigenvalues


def cluster_mean(A: ArrayLike, near: complex, multiplicity: int) -> complex:
    """A multiple eigenvalue, as the mean of the computed eigenvalues nearest to `near`.

    Golub and Wilkinson (1976, §12). Rounding scatters the copies in a Jordan block of order r by
    about u^(1/r). Their sum is the trace of A on an invariant subspace, and keeps its accuracy.

    >>> round(cluster_mean([[3, 1, 0], [0, 2, 1], [-1, -1, 1]], 2.1, 3), 13)
    2.0
    """
    if multiplicity < 1:
        raise ValueError(f"the multiplicity must be positive, but is {multiplicity}")
    A, wanted, e = with_eigenvalues(A, np.full(multiplicity, near))
    w = np.linalg.eigvals(A)
    mean = times_power_of_two(w[nearest(w, wanted)].mean(keepdims=True), e).item()
    return mean if mean.imag else mean.real
