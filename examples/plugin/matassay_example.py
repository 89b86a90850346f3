"""Once this is installed, `matassay list` and `matassay run` include what it registers."""

import numpy as np
from scipy.linalg import solve_triangular

import matassay


@matassay.implementation("solve", name="example-qr", source="matassay-example-plugin")
def solve_by_qr(A, b):
    Q, R = np.linalg.qr(A)
    return solve_triangular(R, Q.conj().T @ b)


@matassay.family("lehmer", properties={"spd"}, quick=[{"n": 4}, {"n": 20}])
def lehmer(n):
    """min(i, j)/max(i, j): positive definite, with a tridiagonal inverse."""
    i = np.arange(1, n + 1)
    return np.minimum.outer(i, i) / np.maximum.outer(i, i)
