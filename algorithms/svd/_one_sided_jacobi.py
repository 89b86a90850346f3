import math
from typing import Any

import numpy as np
from numpy.linalg import LinAlgError
from numpy.typing import ArrayLike

from matassay import Known, implementation

from .._common.arrays import Array
from .._common.householder import HouseholderQR
from .._common.kernel import kernel, summing_kernel
from .._common.vectors import norm, swap, vdot
from ._frame import Triple, decompose, padded

_MOST_SWEEPS = 60
ONE_SIDED = {
    "graded-bidiagonal": Known(
        "rotating whole columns keeps only the values that a scaling of the columns determines",
        checks="relative accuracy",
    )
}


@implementation(
    "svd", name="one-sided-jacobi", claim="relative", known=ONE_SIDED, source="Hestenes (1958)"
)
def one_sided_jacobi(A: ArrayLike) -> Triple:
    """The thin SVD by rotating pairs of vectors until all are orthogonal (Hestenes 1958).

    A pair is left alone once its cosine is below √n·eps, however short the vectors. Small
    singular values therefore keep their relative accuracy when only the scaling of its columns
    makes A ill-conditioned.

    The vectors are the rows of R from a pivoted QR factorization, and the longest is taken
    first; both save sweeps. Each is held as a length and a unit vector, so that no square
    underflows.

    >>> one_sided_jacobi([[1, 1e-30], [1, -1e-30]])[1] / 2**0.5
    array([1.e+00, 1.e-30])
    """

    def method(A: Array) -> Triple:
        m, n = A.shape
        qr, info = HouseholderQR(A, pivoting=True), np.finfo(A.dtype)
        rows, turns = np.array(qr.R, order="C"), np.eye(n, dtype=A.dtype)
        lengths = np.ones(n)
        tolerance = math.sqrt(n + 4) * float(info.eps)
        if not _orthogonalize(rows, lengths, turns, tolerance, float(info.tiny)):
            raise LinAlgError(f"Jacobi's method did not converge in {_MOST_SWEEPS} sweeps")
        _complete(rows, lengths > 0)
        U = qr.apply(padded(turns.conj().T, m))
        return U, lengths.astype(A.real.dtype), rows[:, np.argsort(qr.order)]

    return decompose(A, method)


def _complete(rows: Array, known: Array) -> None:
    """Replace the rows that vanished, so that all are orthonormal."""
    others = np.eye(len(rows), dtype=rows.dtype)[:, known.sum() :]
    if known.any() and others.size:
        others = HouseholderQR(rows[known].T).apply(others)
    rows[~known] = others.T


@kernel
def _orthogonalize(
    rows: Array, lengths: Array, turns: Array, tolerance: float, tiny: float
) -> bool:
    """Rotate the vectors lengths[i]·rows[i], and the rows of `turns` with them."""
    n = len(rows)
    for _ in range(_MOST_SWEEPS):
        for i in range(n):
            lengths[i] *= _normalize(rows[i], tiny)
        settled = True
        for p in range(n - 1):
            longest = p + np.argmax(lengths[p:])
            swap(rows[p], rows[longest])
            swap(turns[p], turns[longest])
            lengths[p], lengths[longest] = lengths[longest], lengths[p]
            cosine = vdot(rows[p + 1], rows[p])
            for q in range(p + 1, n):
                if abs(cosine) > tolerance and lengths[q] > 0:
                    cosine = _turn(rows, lengths, turns, p, q, cosine, tiny)
                    settled = False
                elif q + 1 < n:
                    cosine = vdot(rows[q + 1], rows[p])
        if settled:
            return True
    return False


@kernel
def _normalize(row: Array, tiny: float) -> float:
    """Scale to unit length, and return the length it had. A subnormal one counts as zero."""
    length = norm(row)
    if length < tiny:
        row[:] = 0
        return 0.0
    row /= length
    return length


@kernel
def _turn(
    rows: Array, lengths: Array, turns: Array, p: int, q: int, cosine: Any, tiny: float
) -> Any:
    """Make p and q orthogonal. p is the longer, and grows. Returns its cosine with q + 1."""
    size, ratio = abs(cosine), lengths[q] / lengths[p]
    phase, gap = cosine / size, (1 - ratio) * (1 + ratio)
    # The tangent is slope·ratio. The slope stays of order 1 when the ratio underflows.
    slope = 2 * size / (gap + math.sqrt(gap**2 + (2 * size * ratio) ** 2))
    tangent = slope * ratio
    c = 1 / math.sqrt(1 + tangent**2)
    s = c * tangent * phase
    # Where the formula for the shorter length cancels, that length is measured instead.
    cancels = slope * size > 0.75
    growth = math.sqrt(1 + tangent * size * ratio)
    shrinkage = 1.0 if cancels else math.sqrt(1 - slope * size)
    xx, xy = c / growth, c / growth * tangent * ratio * phase
    yy, yx = c / shrinkage, c / shrinkage * slope * np.conj(phase)
    cosine = _combine(rows, turns, p, q, (xx, xy, yy, yx), c, s)
    lengths[p] *= growth
    lengths[q] *= _normalize(rows[q], tiny) if cancels else shrinkage
    return cosine


@summing_kernel
def _combine(
    rows: Array, turns: Array, p: int, q: int, weights: tuple[Any, ...], c: float, s: Any
) -> Any:
    """The next cosine is summed on the way, which saves a pass."""
    xx, xy, yy, yx = weights
    following, cosine = min(q + 1, len(rows) - 1), rows.dtype.type(0)
    x, y, z = rows[p], rows[q], rows[following]
    for i in range(len(x)):
        new = rows.dtype.type(xx * x[i] + xy * y[i])
        x[i], y[i] = new, yy * y[i] - yx * x[i]
        cosine += np.conj(z[i]) * new
    x, y = turns[p], turns[q]
    for i in range(len(x)):
        x[i], y[i] = c * x[i] + s * y[i], c * y[i] - np.conj(s) * x[i]
    return cosine
