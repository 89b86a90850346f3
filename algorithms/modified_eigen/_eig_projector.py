import numpy as np
from numpy.typing import ArrayLike

from matassay import implementation

from .._common.arrays import Array, times_power_of_two
from ._constraints import quadratic_form


@implementation("constrained-eig", name="constrained-eig-projector", source="Golub (1973), §1")
def constrained_eig_projector(A: ArrayLike, C: ArrayLike) -> tuple[Array, Array]:
    """The stationary pairs of xᴴA x under Cᴴx = 0, from P A P: Golub (1973), (1.7) to (1.10).

    P A P also has an eigenvalue zero for each independent constraint, and the vectors of those
    mix with the vectors of any small stationary value. So, unlike the paper, this adds a multiple
    of I − P, which lifts the unwanted zeros above the spectrum and moves nothing else.

    >>> w, X = constrained_eig_projector(np.diag([-1.0, 1, 5]), [1, 1, 0])
    >>> abs(w).round(12), abs(X[:, 0]).round(4)
    (array([0., 5.]), array([0.7071, 0.7071, 0.    ]))
    """
    A, e, constraints = quadratic_form(A, C)
    P, free = constraints.projector, len(A) - constraints.rank
    size = float(np.linalg.norm(A))
    if size == 0:
        return np.zeros(free, A.real.dtype), constraints.extend(np.eye(free, dtype=A.dtype))
    w, Z = np.linalg.eigh(P @ A @ P + 2 * size * (np.eye(len(A), dtype=A.dtype) - P))
    return times_power_of_two(w[:free], e), P @ Z[:, :free]
