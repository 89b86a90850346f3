import math

import numpy as np
from numpy.linalg import LinAlgError
from numpy.typing import ArrayLike

from matassay import implementation

from .._common.arrays import Array
from .._common.kernel import kernel
from .._common.vectors import rotate
from ..tridiagonal._chasing import EPS, MOST_PASSES, block_start, compromise, interleaved
from ..tridiagonal._extreme_eigenvector import greatest_pair, largest_entry
from ._bidiagonal import Bidiagonalization
from ._frame import Triple, decompose


@implementation("svd", name="golub-kahan-svd", source="Golub and Kahan (1965), §4")
def golub_kahan_svd(A: ArrayLike) -> Triple:
    """The thin SVD by bidiagonalizing, then deflating the largest triplet again and again.

    The triplet comes from the extreme eigenvector of the tridiagonal matrix (3.3) of Golub and
    Kahan (1965). Rotations of columns and of rows, in turn, carry its two vectors to the last
    coordinate. The paper leaves open how to choose them; here it is by the safeguarded rule of
    `matassay.algorithms.tridiagonal.tridiagonal_deflation`.

    >>> golub_kahan_svd([[3, 0], [4, 5]])[1] ** 2
    array([45.,  5.])
    """

    def method(A: Array) -> Triple:
        J = Bidiagonalization(A)
        d, e = J.diagonal.astype(float), J.superdiagonal.astype(float)
        left, right = J.left_vectors(), J.right_vectors()
        if not _deflate(d, e, left, right):
            raise LinAlgError(f"a singular value was not deflated in {MOST_PASSES} passes")
        right[d < 0] *= -1
        return left.T, abs(d).astype(A.real.dtype), right.conj()

    return decompose(A, method)


@kernel
def _deflate(d: Array, e: Array, left: Array, right: Array) -> bool:
    negligible = 4 * math.sqrt(2 * len(d)) * EPS * largest_entry(d, e)
    for n in range(len(d), 1, -1):
        for attempt in range(MOST_PASSES):
            k = block_start(e, n, negligible)
            if k == n - 1:
                break
            _pass(d[k:n], e[k : n - 1], left[k:], right[k:], negligible, 2 * attempt + 1)
        else:
            return False
    return True


@kernel
def _pass(d: Array, e: Array, left: Array, right: Array, negligible: float, solves: int) -> None:
    sigma, z = greatest_pair(np.zeros(2 * len(d)), interleaved(d, e), solves)
    # J y = σ x and Jᵀx = σ y.
    y, x = z[::2] * math.sqrt(2), z[1::2] * math.sqrt(2)
    # The first row of JᵀJ − σ²I, over σ.
    f, bulge = (d[0] - sigma) * (d[0] + sigma) / sigma, d[0] * e[0] / sigma
    for i in range(len(e)):
        c, s = compromise(f, bulge, y[i], y[i + 1], sigma, negligible)
        if i > 0:
            e[i - 1] = c * f + s * bulge
        y[i + 1] = c * y[i + 1] - s * y[i]
        rotate(right[i], right[i + 1], c, s)
        f, e[i] = c * d[i] + s * e[i], c * e[i] - s * d[i]
        bulge, d[i + 1] = s * d[i + 1], c * d[i + 1]

        c, s = compromise(f, bulge, x[i], x[i + 1], sigma, negligible)
        d[i] = c * f + s * bulge
        x[i + 1] = c * x[i + 1] - s * x[i]
        rotate(left[i], left[i + 1], c, s)
        f, d[i + 1] = c * e[i] + s * d[i + 1], c * d[i + 1] - s * e[i]
        if i + 1 < len(e):
            bulge, e[i + 1] = s * e[i + 1], c * e[i + 1]
    e[-1] = f
