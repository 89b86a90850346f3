import numpy as np
from numpy.linalg import LinAlgError
from numpy.typing import ArrayLike

from matassay import implementation

from .._common.triangular import substitute
from ._frame import TotalFit, Weighted
from ._least_vector import least_vector


@implementation(
    "total-least-squares", name="tls-mixed", source="Golub and Van Loan (1980), note added in proof"
)
def tls_mixed(
    A: ArrayLike,
    b: ArrayLike,
    *,
    row_weights: ArrayLike | None = None,
    column_weights: ArrayLike | None = None,
    exact_columns: int = 0,
) -> TotalFit:
    """Total least squares in which the first `exact_columns` columns of A have no error.

    Golub and Van Loan (1980) give only an outline, filled in here: reduce D [A b] T to a triangle,
    solve the problem in its trailing block as `tls_svd` does, and substitute back for the other
    unknowns. With no exact column that is `tls_svd`, and with all of them least squares. Raises
    `LinAlgError` if the exact columns are dependent.

    The line with a free intercept that is nearest to three points:

    >>> tls_mixed([[1, 1], [1, 2], [1, 4]], [8, -2, -1], exact_columns=1).x.round(4)
    array([13.3333, -5.    ])
    """
    problem, k = Weighted(A, b, row_weights, column_weights), exact_columns
    C, tolerance = problem.C, problem.tolerance
    if not (isinstance(k, int | np.integer) and 0 <= k < C.shape[1]):
        raise ValueError(f"exact_columns must be an integer from 0 to {C.shape[1] - 1}")
    R = np.asarray(np.linalg.qr(C, mode="r"))
    if (abs(R.diagonal()[:k]) <= tolerance * abs(R[:, :k]).max(axis=0)).any():
        raise LinAlgError("the exact columns are dependent, so no solution is unique")
    v, sigma, _ = least_vector(R[k:, k:], tolerance, float(np.linalg.norm(R[:, k:], 2)))
    if k and v is not None:
        v = np.append(substitute(R[:k, :k], -R[:k, k:] @ v, lower=False), v)
    return problem.fit(v, sigma, exact_columns=k)
