import numpy as np
from numpy.linalg import LinAlgError
from numpy.typing import ArrayLike

from matassay import implementation

from .._common.arrays import Array, floats, normalized
from ._frame import padded, system
from ._golub_reinsch import golub_reinsch_values
from ._minfit import minfit


@implementation("total-least-squares", name="weighted-tls", source="Golub and Reinsch (1970), §2.4")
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
    A, b = system(A, b)
    m, n = A.shape
    d, t = _weights(row_weights, m, A), _weights(column_weights, n + 1, A)
    C, _ = normalized(d[:, None] * normalized(np.column_stack([A, b]))[0] * t)
    s, Vh, _ = minfit(C)
    gap = golub_reinsch_values(padded(C[:, :n], n))[-1] - s[-1]
    if not gap > max(C.shape) * np.finfo(C.dtype).eps * s[0]:
        raise LinAlgError("the total least squares problem has no solution, or no unique one")
    z = t * Vh[-1].conj()
    return -z[:n] / z[n]


def _weights(given: ArrayLike | None, count: int, A: Array) -> Array:
    if given is None:
        return np.ones(count, A.real.dtype)
    (weights,) = floats(given)
    if weights.shape != (count,) or weights.imag.any() or not (weights.real > 0).all():
        raise ValueError(f"expected a vector of {count} positive weights")
    return normalized(weights.real)[0].astype(A.real.dtype)
