from numpy.linalg import LinAlgError
from numpy.typing import ArrayLike

from matassay import implementation

from .._common.arrays import Array
from ..svd import golub_reinsch_values, minfit
from ._frame import NONGENERIC, Weighted


@implementation(
    "total-least-squares",
    name="weighted-tls",
    requires={"generic", "no-exact-columns"},
    source="Golub and Reinsch (1970), §2.4",
)
def weighted_tls(
    A: ArrayLike,
    b: ArrayLike,
    *,
    row_weights: ArrayLike | None = None,
    column_weights: ArrayLike | None = None,
) -> Array:
    """The x with (A + E) x = b + r for the least ‖D [E r] T‖_F: total least squares.

    D and T are diagonal, with the m `row_weights` and the n + 1 `column_weights`. [x; −1] is a
    multiple of T v, for the last right singular vector v of C = D [A b] T. Golub and Reinsch
    (1970, §2.4) weight b alone; their K is ``column_weights=[1, ..., 1, K]``.

    Unlike theirs, this raises `LinAlgError` unless the least singular value of C is clearly
    below that of its first n columns. Otherwise there is no solution, or no unique one.

    >>> weighted_tls([[1], [2]], [2, 1])
    array([1.])
    """
    problem = Weighted(A, b, row_weights, column_weights)
    s, Vh, _ = minfit(problem.C)
    if not golub_reinsch_values(problem.C[:, :-1])[-1] - s[-1] > problem.tolerance * s[0]:
        raise LinAlgError(NONGENERIC)
    return problem.solution(Vh[-1].conj())
