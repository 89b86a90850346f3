"""Textbook ways to the matrix exponential, with parameters that can spoil them."""

import math

import numpy as np


def _halved(A, limit, rounding=math.ceil):
    size = np.linalg.norm(A, 1)
    halvings = max(0, rounding(math.log2(size / limit))) if size else 0
    return A * 2.0**-halvings, halvings


def _squared(X, times):
    for _ in range(times):
        X = X @ X
    return X


def pade(A, degree=13, limit=5.37, rounding=math.ceil):
    """The defaults are those of Higham (2005)."""
    B, halvings = _halved(A, limit, rounding)
    parts, power = [0, 0], np.eye(len(A), dtype=B.dtype)
    for k in range(degree + 1):
        parts[k % 2] += math.comb(degree, k) / math.perm(2 * degree, k) * power
        power = power @ B
    even, odd = parts
    return _squared(np.linalg.solve(even - odd, even + odd), halvings)


def taylor(A, degree=18, limit=1.0):
    B, halvings = _halved(A, limit)
    X = eye = np.eye(len(A), dtype=B.dtype)
    for k in range(degree, 0, -1):
        X = eye + B @ X / k
    return _squared(X, halvings)


def by_eigenvectors(A):
    w, V = np.linalg.eig(A)
    return V * np.exp(w) @ np.linalg.inv(V)
