import numpy as np
from numpy.typing import ArrayLike

from matassay import implementation

from .._common.cholesky import solve_definite
from ._frame import TotalFit, Weighted


@implementation(
    "total-least-squares",
    name="tls-shifted-normal",
    requires={"generic", "no-exact-columns"},
    claim="squared",
    source="Golub and Van Loan (1980), (4.9)",
)
def tls_shifted_normal(
    A: ArrayLike,
    b: ArrayLike,
    *,
    row_weights: ArrayLike | None = None,
    column_weights: ArrayLike | None = None,
) -> TotalFit:
    """Total least squares from (ÂᴴÂ − σ²I) y = Âᴴb̂, with σ the least singular value of [Â b̂].

    A control: Golub and Van Loan (1980) give (4.9) to characterize the solution, not to compute
    it, and forming ÂᴴÂ squares the condition number. Raises `LinAlgError` if the shifted matrix
    rounds to one that is not positive definite.

    >>> tls_shifted_normal([[1], [2]], [2, 1]).x.round(12)
    array([1.])
    """
    problem = Weighted(A, b, row_weights, column_weights)
    sigma = np.linalg.svd(problem.C, compute_uv=False)[-1]
    products = problem.C[:, :-1].conj().T @ problem.C
    shifted = products[:, :-1] - sigma**2 * np.eye(len(products), dtype=products.dtype)
    y = solve_definite(shifted, products[:, -1:])[:, 0]
    return problem.fit(np.append(y, y.dtype.type(-1)), sigma)
