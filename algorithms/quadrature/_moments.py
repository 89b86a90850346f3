"""Orthonormal polynomials from moments."""

import numpy as np
from numpy.linalg import LinAlgError
from numpy.typing import ArrayLike

from matassay import implementation

from .._common.arrays import Array, floats
from .._common.cholesky import cholesky_factor, equilibrated
from .._common.triangular import substitute


@implementation(
    "recurrence-from-moments", name="hankel-cholesky", source="Golub and Welsch (1969), §4"
)
def hankel_cholesky(moments: ArrayLike) -> tuple[Array, Array]:
    """``a, b``: the Jacobi matrix of order n of a measure with the moments μ₀, ..., μ₂ₙ.

    The entries are ratios of those of the Hankel matrix's Cholesky factor: Golub and Welsch
    (1969), (4.1) and (4.3). They do not involve the last pivot, so that is not formed, and a
    measure of just n points is no breakdown. The problem's condition grows exponentially: in double
    precision no digit is left by n = 20 or so, and the factorization may fail only later.

    >>> hankel_cholesky([1, 1, 2, 6, 24])
    (array([1., 3.]), array([1.]))
    """
    (mu,) = floats(moments)
    if mu.ndim != 1 or len(mu) < 3 or len(mu) % 2 == 0 or np.iscomplexobj(mu):
        raise ValueError("expected the 2n + 1 real moments 0 to 2n, for n of at least 1")
    k = np.arange(len(mu) // 2)
    try:
        K, s = equilibrated(mu.astype(float)[k + k[:, None]])
        L = cholesky_factor(K)
    except LinAlgError as error:
        raise LinAlgError(f"no positive measure has these moments, as rounded: {error}") from None
    last_row = substitute(L, (s * mu[len(k) + k])[:, None], lower=True)[:, 0]
    pivots = L.diagonal() / s
    traces = np.append(L.diagonal(-1) / s[1:], last_row[-1]) / pivots
    return np.diff(traces, prepend=0).astype(mu.dtype), (pivots[1:] / pivots[:-1]).astype(mu.dtype)


def gram_cholesky_basis(gram: ArrayLike) -> Array:
    """Upper triangular S whose column j holds the coefficients of the j-th orthonormal function.

    `gram` holds the inner products of any functions, such as the monomials in several variables
    by rising degree. S inverts its Cholesky factor: Mysovskih's theorem, in Golub and Welsch
    (1969, §4).

    >>> gram_cholesky_basis([[1, 1], [1, 2]])
    array([[ 1., -1.],
           [ 0.,  1.]])
    """
    K, s = equilibrated(gram)
    inverse = substitute(cholesky_factor(K), np.eye(len(K), dtype=K.dtype), lower=True)
    return s[:, None] * inverse.conj().T
