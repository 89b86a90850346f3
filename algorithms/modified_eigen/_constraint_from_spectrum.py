import numpy as np
from numpy.typing import ArrayLike

from matassay import implementation

from .._common.arrays import Array, floats, times_power_of_two
from ._constraints import hermitian_form


@implementation("inverse-constraint", name="constraint-from-spectrum", source="Golub (1973), §3")
def constraint_from_spectrum(A: ArrayLike, targets: ArrayLike) -> Array:
    """A unit c for which the stationary values of xᴴA x under cᴴx = 0 are the `targets`.

    They must lie one in each gap of the spectrum of A, or `ValueError` is raised. Golub (1973),
    (3.6), gives the squares of c's components along the eigenvectors; any signs will do. Its two
    products overflow, so each factor above is divided by its neighbour below, which leaves
    ratios between 0 and 1.

    >>> abs(constraint_from_spectrum(np.diag([0.0, 25]), [9]))
    array([0.6, 0.8])
    """
    A, targets = floats(A, targets)
    A, e = hermitian_form(A)
    if targets.shape != (len(A) - 1,) or targets.imag.any():
        raise ValueError(f"expected {len(A) - 1} real targets")
    values, Q = np.linalg.eigh(A)
    wanted = times_power_of_two(np.sort(targets.real), -e)
    if not ((values[:-1] < wanted) & (wanted < values[1:])).all():
        raise ValueError("the targets must strictly interlace the eigenvalues of A")
    squares = [
        np.prod((wanted - value) / (np.delete(values, k) - value)) for k, value in enumerate(values)
    ]
    return Q @ np.sqrt(squares)
