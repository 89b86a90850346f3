"""Real eigenvectors to many digits, found a few bits at a time in double precision.

A matrix is held as limbs: arrays of small integers, each worth 2^-18 of the one before, which
BLAS multiplies without rounding. Nothing here is trusted: it only makes a start that is so good
that confirming it takes no further step.
"""

import math

import numpy as np
from flint import arb_mat, ctx, fmpz_mat

from .balls import Array, Balls, bits_for, normalized, power_of_two

_BITS = 18
_BASE = 2.0**_BITS
#: Below this order, Newton steps in ball arithmetic are as quick.
_LEAST_ORDER = 8
#: With a value or a gap smaller than this share of the norm, the limbs would outgrow 53 bits.
_LEAST_GAP = 2.0**-27
#: Limbs would cut short the entries of a vector that decays, which floating point keeps.
_LEAST_ENTRY = 2.0**-36


def lifted(
    A: Array, start: Array, digits: int, *, of_gram: bool = False
) -> tuple[Balls, int] | None:
    """The eigenvectors of A, or of AᵀA, near the columns of `start`, and their precision.

    None unless A is real and the eigenvalues lie well apart.
    """
    if len(start) < _LEAST_ORDER or A.dtype.kind == "c" or abs(start).min() < _LEAST_ENTRY:
        return None
    A = normalized(A)
    image = A @ start
    w = ((image if of_gram else start) * image).sum(axis=0)
    least = np.diff(np.sort(np.append(w, 0))).min()
    if not least > _LEAST_GAP * abs(w).max():
        return None
    bits = bits_for(digits) + math.ceil(math.log2(len(w) * abs(w).max() / least))
    count = bits // _BITS + 2
    limbs = _limbs(A, count)
    limbs = limbs[: 1 + np.flatnonzero(limbs.any(axis=(1, 2)))[-1]]
    limbs = _gram(limbs)[:count] if of_gram else limbs
    return _joined(_lift(limbs, w, start, count)), bits


def _lift(A: Array, w: Array, V: Array, count: int) -> Array:
    """Newton's method with the Jacobian kept at the start, one limb of each unknown at a time.

    A X − X W and the squared lengths of the columns of X, less 1, are kept exactly, as limbs.
    """
    n = len(w)
    X, W = np.zeros((count, n, n)), np.zeros((count, n))
    defect, excess = np.zeros((2 * count, n, n)), np.zeros((2 * count, n))
    excess[0] = -1
    gaps = w - w[:, None]
    np.fill_diagonal(gaps, np.inf)
    first = list(zip(_limbs(V, 3), _limbs(w, 3), strict=True))
    for k in range(count):
        if k < len(first):
            X[k], W[k] = first[k]
        else:
            along = V.T @ _value(defect, k)
            turns = along / gaps - np.diag(_value(excess, k) / 2)
            X[k], W[k] = np.rint(V @ turns), np.rint(along.diagonal())
        defect[k : k + len(A)] += A @ X[k]
        defect[k : 2 * k + 1] -= X[k] * W[: k + 1, None]
        defect[k : 2 * k] -= X[:k] * W[k]
        overlaps = np.einsum("lij,ij->lj", X[: k + 1], X[k])
        excess[k : 2 * k + 1] += overlaps
        excess[k : 2 * k] += overlaps[:k]
    return X


def _value(limbs: Array, k: int) -> Array:
    """Their sum in units of limb k. The limbs before it, which all but cancel, are moved there."""
    for j in range(max(0, k - 3), k):
        limbs[j + 1] += limbs[j] * _BASE
        limbs[j] = 0
    return np.tensordot(_BASE ** -np.arange(len(tail := limbs[k : k + 5])), tail, 1)


def _limbs(M: Array, count: int) -> Array:
    """The whole part, and then `_BITS` bits at a time."""
    limbs = []
    for _ in range(count):
        limbs.append(np.rint(M))
        M = (M - limbs[-1]) * _BASE
    return np.array(limbs)


def _gram(A: Array) -> Array:
    """The limbs of AᵀA."""
    G = np.zeros((2 * len(A) - 1, A.shape[2], A.shape[2]))
    for k, limb in enumerate(A):
        G[k : k + len(A)] += limb.T @ A
    for k in range(len(G) - 1, 0, -1):
        carry = np.rint(G[k] / _BASE)
        G[k - 1] += carry
        G[k] -= carry * _BASE
    return G


def _joined(limbs: Array) -> Balls:
    with ctx.workprec(_BITS * (len(limbs) + 4)):
        # Three limbs fit a machine word.
        words = np.pad(limbs, [(0, -len(limbs) % 3), (0, 0), (0, 0)]).astype(np.int64)
        whole = fmpz_mat(*limbs[0].shape)
        for a, b, c in words.reshape(-1, 3, limbs[0].size):
            word = (a << 2 * _BITS) + (b << _BITS) + c
            whole = whole * (1 << 3 * _BITS) + fmpz_mat(*limbs[0].shape, word.tolist())
        return arb_mat(whole) * power_of_two(-_BITS * (len(words) - 1))
