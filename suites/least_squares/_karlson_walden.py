"""The Karlson–Waldén estimate of the backward error of a least squares solution."""

import math

import numpy as np
from scipy.linalg import get_blas_funcs, get_lapack_funcs

from ..kit.arithmetic import Array, norm


def karlson_walden(U: Array, s: Array, size: float, x: Array, b: Array, r: Array) -> float:
    """The backward error of a least squares solution x with residual r, relative to `size`.

    For the matrix M = U diag(s) Vᴴ it is ‖(MᴴM + η²I)^(−1/2) Mᴴr‖/(size·ξ), with
    ξ² = ‖x‖² + ‖b‖²/size² and η = ‖r‖/ξ.
    """
    if size == 0 or not r.any():
        return 0.0
    xi = math.hypot(norm(x), norm(b) / size)
    eta = norm(r) / xi
    return norm(s / np.hypot(s, eta) * (U.conj().T @ r)) / (size * xi)


def karlson_walden_by_triangle(
    M: Array, R: Array, size: float, x: Array, b: Array, r: Array
) -> float:
    """The same, to within a few u, from the `triangle` R of M."""
    if size == 0 or not r.any():
        return 0.0
    xi, n = math.hypot(norm(x), norm(b) / size), len(R)
    if n < M.shape[1]:
        # Only the left singular vectors count, and Rᵀ has those of M. Reversed, it is upper.
        M = R = np.ascontiguousarray(R.T[::-1, ::-1])
        r = r[::-1]
    damping = np.eye(n, dtype=R.dtype, order="F")
    damping *= norm(r) / xi
    # The triangle of R stacked on ηI is the Cholesky factor of MᴴM + η²I.
    root = get_lapack_funcs("tpqrt", (R,))(n, min(n, 64), R, damping, overwrite_b=True)[0]
    gradient = (r.conj() @ M).conj() / xi
    return norm(get_blas_funcs("trsv", (root, gradient))(root, gradient, trans=2)) / size
