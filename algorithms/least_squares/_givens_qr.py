import numpy as np
from numpy.typing import ArrayLike

from matassay import implementation

from .._common.arrays import Array, require_tall, solve_scaled
from .._common.triangular import substitute
from ..qr._givens import rotate_to_triangle


@implementation(
    "lstsq", name="givens-qr", requires={"tall", "full-rank"}, source="Golub (1965), §2"
)
def givens_qr(A: ArrayLike, b: ArrayLike) -> Array:
    """Minimize ‖b − A x‖ by plane rotations of the rows of [A, b].

    Golub (1965, §2) only mentions the method. Raises `LinAlgError` if a column vanishes exactly.

    >>> givens_qr([[1, 0], [1, 1], [1, 2]], [1, 3, 5])
    array([1., 2.])
    """

    def method(A: Array, B: Array) -> Array:
        require_tall(A)
        M, n = np.ascontiguousarray(np.hstack([A, B])), A.shape[1]
        rotate_to_triangle(M, n)
        return substitute(M[:n, :n], M[:n, n:], lower=False)

    return solve_scaled(method, A, b)
