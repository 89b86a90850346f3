from numpy.typing import ArrayLike

from matassay import implementation

from ._frame import TotalFit, Weighted
from ._least_vector import least_vector


@implementation(
    "total-least-squares",
    name="tls-svd",
    requires={"no-exact-columns"},
    source="Golub and Van Loan (1980), §5",
)
def tls_svd(
    A: ArrayLike,
    b: ArrayLike,
    *,
    row_weights: ArrayLike | None = None,
    column_weights: ArrayLike | None = None,
    tolerance: float | None = None,
) -> TotalFit:
    """Total least squares from the SVD of C = D [A b] T: Golub and Van Loan (1980), §5.

    D and T are diagonal, with the m `row_weights` and the n + 1 `column_weights`. Singular values
    within tolerance·σ₁ of the least count as equal, by default (m + 4)·eps·σ₁. A reflection of
    their vectors, (2.7), picks the solution with the least ‖T₁⁻¹x‖.

    If there is no solution, x is None. The paper tests α = 0 for that, which rounding defeats;
    here α is zero if both it and the gap of Theorem 4.1 are within the tolerance.

    >>> tls_svd([[1], [2]], [2, 1]).x.round(12)
    array([1.])
    >>> tls_svd([[1, 1]], [2]).x.round(12)
    array([1., 1.])
    >>> tls_svd([[1], [2], [4]], [8, -2, -1]).x is None
    True
    """
    problem = Weighted(A, b, row_weights, column_weights)
    v, sigma, _ = least_vector(problem.C, problem.tolerance if tolerance is None else tolerance)
    return problem.fit(v, sigma)
