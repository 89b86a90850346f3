import numpy as np
from numpy.typing import ArrayLike

from matassay import implementation

from .._common.arrays import ALL_DTYPES, Array, solve_scaled
from .._common.householder import HouseholderQR
from ._refinement import refined_solution


@implementation(
    "lstsq",
    name="businger-lstsq",
    requires={"tall", "full-rank"},
    dtypes=ALL_DTYPES,
    source="Golub and Businger (1964), ALGOL procedure",
)
def businger_lstsq(A: ArrayLike, b: ArrayLike) -> Array:
    """Minimize ‖b − A x‖ by pivoted Householder QR, then refine x in doubled precision.

    Refining x alone reaches full accuracy only when the residual is small, so the claim is
    ``stable`` and not ``refined``.

    Businger's procedure gives up when the first correction exceeds ‖x‖/4, which also rejects
    sound problems whose solution is zero. Here the unrefined x is returned instead, as §3 of
    the report advises. The stopping test of Golub (1965) and a cap on the steps are added.

    >>> businger_lstsq([[1, 0], [1, 1], [1, 2]], [1, 3, 5])
    array([1., 2.])
    """

    def method(A: Array, B: Array) -> Array:
        qr = HouseholderQR(A, pivoting=True)
        return np.hstack([refined_solution(qr, A, b[:, None]) for b in B.T])

    return solve_scaled(method, A, b)
