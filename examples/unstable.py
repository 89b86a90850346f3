"""Four textbook shortcuts that pass on random matrices, for `matassay hunt` to break."""

import numpy as np
from scipy.linalg import solve_triangular


def no_pivoting(A, b):
    """For `solve`."""
    for k in range(len(b) - 1):
        multipliers = A[k + 1 :, k] / A[k, k]
        A[k + 1 :] -= np.outer(multipliers, A[k])
        b[k + 1 :] -= multipliers * b[k]
    return solve_triangular(A, b, check_finite=False)


def by_inverse(A, b):
    """For `solve`."""
    return np.linalg.inv(A) @ b


def gram_schmidt(A, b):
    """For `lstsq`, with a tall A of full rank."""
    Q, R = np.zeros_like(A), np.zeros((A.shape[1],) * 2)
    for k, column in enumerate(A.T):
        R[:k, k] = Q[:, :k].T @ column
        rest = column - Q[:, :k] @ R[:k, k]
        R[k, k] = np.linalg.norm(rest)
        Q[:, k] = rest / R[k, k]
    return solve_triangular(R, Q.T @ b, check_finite=False)


def arccos(A, B):
    """For `subspace-angles`."""
    cosines = np.linalg.svdvals(np.linalg.qr(A).Q.T @ np.linalg.qr(B).Q)
    return np.arccos(np.minimum(cosines, 1))
