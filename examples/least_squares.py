"""Three least squares functions that all pass ``assert_allclose`` on a random matrix."""

import numpy as np


def by_qr(A, b):
    Q, R = np.linalg.qr(A)
    return np.linalg.solve(R, Q.T @ b)


def by_pinv(A, b):
    return np.linalg.pinv(A) @ b


def by_normal_equations(A, b):
    return np.linalg.solve(A.T @ A, A.T @ b)
