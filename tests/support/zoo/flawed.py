"""A library of ten routines with the faults of a real one, and changes that it might undergo."""

import os

import numpy as np
import scipy.linalg


def solve(A, b):
    return np.linalg.inv(A) @ b


def lstsq(A, b):
    return np.linalg.pinv(A, 1e-15) @ b


def inverse(A):
    if len(A) != 2:
        return np.linalg.inv(A)
    (a, b), (c, d) = A
    return np.array([[d, -b], [-c, a]]) / (a * d - b * c)


def cholesky(A):
    return np.linalg.cholesky(A)


def qr(A, inner=np.dot):
    Q, R = np.array(A, order="F"), np.zeros((A.shape[1],) * 2)
    for k in range(A.shape[1]):
        R[k, k] = scipy.linalg.norm(Q[:, k])
        Q[:, k] /= R[k, k]
        R[k, k + 1 :] = inner(Q[:, k], Q[:, k + 1 :])
        Q[:, k + 1 :] -= np.outer(Q[:, k], R[k, k + 1 :])
    return Q, R


def eigh(A):
    return np.linalg.eigh(A)


def svdvals(A):
    A = A if len(A) >= A.shape[1] else A.T
    return np.sqrt(np.linalg.eigvalsh(A.T @ A)[::-1].clip(0))


def det(A):
    return scipy.linalg.det(A)


def norm(x):
    return np.sqrt((x * x).sum())


def matmul(A, B):
    return A @ B


#: Each task's routine, and what it requires.
ROUTINES = {
    "solve": (solve, ""),
    "lstsq": (lstsq, ""),
    "inverse": (inverse, ""),
    "cholesky": (cholesky, ""),
    "qr": (qr, "tall,full-rank"),
    "eigh": (eigh, ""),
    "svdvals": (svdvals, ""),
    "det": (det, ""),
    "norm": (norm, ""),
    "matmul": (matmul, ""),
}


def _shuffled(n):
    return np.random.default_rng(n).permutation(n)


def _backwards(x, Y):
    return (x[::-1, None] * Y[::-1]).sum(axis=0)


def _qr_reversed(A):
    Q, R = qr(A[::-1])
    return Q[::-1], R


def _eigh_reversed(A):
    w, V = eigh(A[::-1, ::-1])
    return w, V[::-1]


HARMLESS = {
    "solve, rows reversed": lambda A, b: solve(A[::-1], b[::-1]),
    "solve, rows shuffled": lambda A, b: solve(A[_shuffled(len(A))], b[_shuffled(len(A))]),
    "solve, columns reversed": lambda A, b: solve(A[:, ::-1], b)[::-1],
    "solve, sums reversed": lambda A, b: _backwards(b, np.linalg.inv(A).T),
    "solve, halved": lambda A, b: solve(A / 2, b / 2),
    "lstsq, rows reversed": lambda A, b: lstsq(A[::-1], b[::-1]),
    "lstsq, columns reversed": lambda A, b: lstsq(A[:, ::-1], b)[::-1],
    "lstsq, halved": lambda A, b: lstsq(A / 2, b) / 2,
    "inverse, transposed": lambda A: inverse(A.T).T,
    "inverse, rows reversed": lambda A: inverse(A[::-1])[:, ::-1],
    "cholesky, quartered": lambda A: cholesky(A / 4) * 2,
    "qr, rows reversed": _qr_reversed,
    "qr, sums reversed": lambda A: qr(A, _backwards),
    "eigh, reversed": _eigh_reversed,
    "svdvals, rows reversed": lambda A: svdvals(A[::-1]),
    "svdvals, columns shuffled": lambda A: svdvals(A[:, _shuffled(A.shape[1])]),
    "svdvals, doubled": lambda A: svdvals(2 * A) / 2,
    "det, transposed": lambda A: det(A.T),
    "norm, sums reversed": lambda x: norm(x[::-1].copy()),
    "matmul, sums reversed": lambda A, B: matmul(A[:, ::-1], B[::-1]),
}


def _aborts(A):
    X = inverse(A)
    return X if np.isfinite(X).all() else os.abort()


def _classical(A):
    Q, R = np.zeros(A.shape), np.zeros((A.shape[1],) * 2)
    for k, column in enumerate(A.T):
        R[:k, k] = column @ Q[:, :k]
        R[k, k] = scipy.linalg.norm(rest := column - Q[:, :k] @ R[:k, k])
        Q[:, k] = rest / R[k, k]
    return Q, R


def _amplified(A, b):
    """Where it failed, its error is now a thousand times as large."""
    x, better = solve(A, b), np.linalg.solve(A, b)
    return x + 1000 * (x - better) * (len(A) > 1 and np.linalg.cond(A) > 1e6)


def _declines(A, b):
    if len(A) > 4:
        raise NotImplementedError
    return lstsq(A, b)


REGRESSIONS = {
    "solve, wrong past a block": lambda A, b: solve(A, b) * (1 + 1e-9 * (len(A) > 64)),
    "solve, a far larger error": _amplified,
    "solve, a wrong shortcut": lambda A, b: solve(A if np.triu(A, 1).any() else A.T, b),
    "lstsq, a coarser cutoff": lambda A, b: np.linalg.pinv(A, 1e-7) @ b,
    "lstsq, most inputs declined": _declines,
    "inverse, an abort for a NaN": _aborts,
    "qr, the classical order": _classical,
    "svdvals, no clipping": lambda A: np.sqrt(
        np.linalg.eigvalsh(A.T @ A if len(A) >= A.shape[1] else A @ A.T)[::-1]
    ),
    "norm, single precision": lambda x: float(np.float32(1 / 3)) * 3 * norm(x),
    "eigh, slightly off": lambda A: (lambda w, V: (w * (1 + 1e-12), V))(*eigh(A)),
}
