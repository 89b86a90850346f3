from numpy.typing import ArrayLike

from matassay import implementation

from .._common.arrays import Array, solve_scaled
from .._common.triangular import substitute
from ..qr._gram_schmidt import orthogonalized


@implementation("lstsq", name="mgs-lstsq", requires={"tall", "full-rank"}, source="Björck (1967)")
def mgs_lstsq(A: ArrayLike, b: ArrayLike) -> Array:
    """Minimize ‖b − A x‖ by modified Gram–Schmidt, with b as a further column (Björck 1967).

    That is backward stable although Q is not orthogonal; forming Qᴴb afterwards is not. Raises
    `LinAlgError` if a column vanishes exactly.

    >>> mgs_lstsq([[1, 0], [1, 1], [1, 2]], [1, 3, 5])
    array([1., 2.])
    """

    def method(A: Array, B: Array) -> Array:
        _, reduced = orthogonalized(A, B)
        n = len(reduced)
        return substitute(reduced[:, :n], reduced[:, n:], lower=False)

    return solve_scaled(method, A, b)
