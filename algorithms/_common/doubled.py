"""Doubled precision, from error-free sums and products."""

import numpy as np

from .arrays import Array
from .kernel import kernel


def doubled_residual(A: Array, X: Array, B: Array) -> Array:
    """B − A X, as if computed in twice double precision and then rounded.

    The entries of A and X must stay below 2^996, where splitting them would overflow.
    """
    if B.dtype.kind == "c":
        parts = np.hstack([A.real, A.imag])
        real = doubled_residual(parts, np.vstack([X.real, -X.imag]), B.real)
        return real + 1j * doubled_residual(parts, np.vstack([X.imag, X.real]), B.imag)
    R = np.array(B, dtype=float, order="C")
    _subtract_product(R, np.ascontiguousarray(A, float), np.ascontiguousarray(X.T, float))
    return R.astype(B.dtype, copy=False)


@kernel
def two_sum(a: float, b: float) -> tuple[float, float]:
    """The rounded sum and its error (Knuth)."""
    total = a + b
    virtual = total - a
    return total, (a - (total - virtual)) + (b - virtual)


@kernel
def two_product(a: float, b: float) -> tuple[float, float]:
    """The rounded product and its error (Dekker)."""
    split_a, split_b = 134217729.0 * a, 134217729.0 * b
    a1, b1 = split_a - (split_a - a), split_b - (split_b - b)
    a2, b2 = a - a1, b - b1
    product = a * b
    return product, a2 * b2 - (((product - a1 * b1) - a2 * b1) - a1 * b2)


@kernel
def _subtract_product(R: Array, A: Array, columns: Array) -> None:
    for i in range(len(A)):
        for j in range(len(columns)):
            total, lost = R[i, j], 0.0
            for k in range(A.shape[1]):
                product, product_error = two_product(A[i, k], columns[j, k])
                total, sum_error = two_sum(total, -product)
                lost += sum_error - product_error
            R[i, j] = total + lost
