from numpy.linalg import LinAlgError
from numpy.typing import ArrayLike

from matassay import implementation

from ._frame import TotalFit, Weighted
from ._least_vector import least_vector


@implementation(
    "total-least-squares",
    name="tls-weighted-svd",
    requires={"simple-sigma", "no-exact-columns"},
    source="Golub (1973), §6",
)
def tls_weighted_svd(
    A: ArrayLike,
    b: ArrayLike,
    *,
    row_weights: ArrayLike | None = None,
    column_weights: ArrayLike | None = None,
) -> TotalFit:
    """The x and [E δ] with (A + E) x = b + δ for the least ‖P [E δ] Q‖_F: Golub (1973), §6.

    P and Q are diagonal, with the m `row_weights` and the n + 1 `column_weights`. With v the last
    right singular vector of P [A b] Q, [x; −1] is a multiple of z = Q v, and the correction is
    −[A b] Q v vᴴ Q⁻¹; the paper's formula lacks the first Q.

    If z ends in zero, there is no solution and x is None. If the least singular value is
    multiple, v is not unique and this raises `LinAlgError`; `tls_svd` goes on from there.

    >>> fit = tls_weighted_svd([[1], [2]], [2, 1])
    >>> fit.x.round(12), fit.correction.round(12).tolist()
    (array([1.]), [[0.5, -0.5], [-0.5, 0.5]])
    """
    problem = Weighted(A, b, row_weights, column_weights)
    v, sigma, multiplicity = least_vector(problem.C, problem.tolerance)
    if multiplicity > 1:
        raise LinAlgError("the least singular value is multiple, so no solution is unique")
    return problem.fit(v, sigma)
