from numpy.typing import ArrayLike

from matassay import implementation

from .._common.arrays import Array, matrix, normalized, solve_scaled, times_power_of_two
from ._frame import numerical_rank
from ._golub_reinsch import golub_reinsch_svd

_SOURCE = "Golub and Kahan (1965), (1.2) and §5"


@implementation("pinv", name="svd-pinv", source=_SOURCE)
def svd_pinv(A: ArrayLike, *, rtol: float | None = None) -> Array:
    """The pseudo-inverse V Σ⁺ Uᴴ (Golub and Kahan 1965, (1.2); Golub and Reinsch 1970, §2.1).

    Singular values up to rtol·σ₁ count as zero; by default `rtol` is max(m, n)·eps.

    >>> svd_pinv([[1, 1], [1, 1]])
    array([[0.25, 0.25],
           [0.25, 0.25]])
    """
    A, e = normalized(matrix(A))
    outer, inner = _factors(A, rtol)
    return times_power_of_two(outer @ inner, -e)


@implementation("lstsq", name="svd-pinv", source=_SOURCE)
def svd_lstsq(A: ArrayLike, b: ArrayLike, *, rtol: float | None = None) -> Array:
    """The shortest x that minimizes ‖b − A x‖, as A⁺b with the cutoff of `svd_pinv`.

    Golub and Kahan (1965, §5) form A⁺ and multiply by it, which is not backward stable. Here
    its factors are applied to b in turn.

    >>> svd_lstsq([[1, 1], [1, 1]], [1, 3])
    array([1., 1.])
    """

    def method(A: Array, B: Array) -> Array:
        outer, inner = _factors(A, rtol)
        return outer @ (inner @ B)

    return solve_scaled(method, A, b)


def _factors(A: Array, rtol: float | None) -> tuple[Array, Array]:
    """V Σ⁺ and Uᴴ, cut at the rank."""
    U, s, Vh = golub_reinsch_svd(A)
    rank = numerical_rank(s, A.shape, rtol)
    return Vh[:rank].conj().T / s[:rank], U[:, :rank].conj().T
