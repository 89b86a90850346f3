import numpy as np

import matassay


@matassay.implementation("lstsq", requires={"tall", "full-rank"})
def fit(A, b):
    Q, R = np.linalg.qr(A)
    return np.linalg.solve(R, Q.T @ b)
