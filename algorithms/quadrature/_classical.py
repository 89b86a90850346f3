"""Jacobi matrices from the recurrences that tables give."""

import math
from operator import index

import numpy as np
from numpy.typing import ArrayLike

from .._common.arrays import Array, floats

_GEGENBAUER = {"legendre": 0.0, "chebyshev-t": -0.5, "chebyshev-u": 0.5}


def classical_recurrence(
    weight: str, n: int, alpha: float = 0.0, beta: float = 0.0
) -> tuple[Array, Array, float]:
    """``a, b, mu0`` for the n-point Gauss rule of a classical weight: Golub and Welsch (1969, §5).

    The weights on (−1, 1) are ``legendre`` (1), ``chebyshev-t`` (1/√(1 − x²)), ``chebyshev-u``
    (√(1 − x²)) and ``jacobi`` ((1 − x)^alpha·(1 + x)^beta). The others are ``laguerre``
    (x^alpha·e⁻ˣ for x > 0) and ``hermite`` (exp(−x²)). Jacobi's first row has its own formulas,
    since the general ones divide 0 by 0 when alpha + beta is 0 or −1.

    >>> classical_recurrence("laguerre", 3)
    (array([1., 3., 5.]), array([1., 2.]), 1.0)
    """
    if index(n) < 1 or not (-1 < alpha < math.inf and -1 < beta < math.inf):
        raise ValueError("n must be positive, and the exponents must exceed -1")
    if (beta and weight != "jacobi") or (alpha and weight not in ("jacobi", "laguerre")):
        raise ValueError(f"the weight {weight!r} takes no such exponent")
    j = np.arange(1, n + 1, dtype=float)
    try:
        if weight == "laguerre":
            return 2 * j - 1 + alpha, np.sqrt(j * (j + alpha))[:-1], math.gamma(1 + alpha)
        if weight == "jacobi":
            return _jacobi(j, alpha, beta)
    except OverflowError:
        raise ValueError("the mass of this weight overflows") from None
    if weight == "hermite":
        return np.zeros(n), np.sqrt(j[:-1] / 2), math.sqrt(math.pi)
    if weight in _GEGENBAUER:
        return _jacobi(j, _GEGENBAUER[weight], _GEGENBAUER[weight])
    known = ", ".join([*_GEGENBAUER, "jacobi", "laguerre", "hermite"])
    raise ValueError(f"unknown weight {weight!r}; choose from {known}")


def _jacobi(j: Array, alpha: float, beta: float) -> tuple[Array, Array, float]:
    total = (1 + alpha) + (1 + beta)
    t = 2 * (j - 1) + total
    a, squares = np.empty((2, len(j)))
    a[0], squares[0] = (beta - alpha) / total, 4 * (1 + alpha) * (1 + beta) / total**2 / (total + 1)
    a[1:] = (beta - alpha) * (beta + alpha) / (t[1:] * t[:-1]) + 0.0
    j, t = j[1:], t[1:]
    squares[1:] = 4 * j * (j + alpha) * (j + beta) * (j - 2 + total) / (t * t * (t - 1) * (t + 1))
    if total < 170:
        mass = math.gamma(1 + alpha) / math.gamma(total) * math.gamma(1 + beta) * 2 ** (total - 1)
    else:
        logarithm = math.lgamma(1 + alpha) + math.lgamma(1 + beta) - math.lgamma(total)
        mass = math.exp(logarithm + (total - 1) * math.log(2))
    return a, np.sqrt(squares[:-1]), mass


def symmetrize_recurrence(A: ArrayLike, B: ArrayLike, C: ArrayLike) -> tuple[Array, Array]:
    """``a, b`` of the polynomials with pⱼ = (Aⱼx + Bⱼ)·pⱼ₋₁ − Cⱼ·pⱼ₋₂, for j = 1, ..., n.

    This is the diagonal similarity of Golub and Welsch (1969), (2.1) and (2.2). C₁ is not used.
    The paper has every Aⱼ and Cⱼ positive. Only Cⱼ₊₁/(AⱼAⱼ₊₁) needs to be, which admits the usual
    Laguerre polynomials.

    >>> symmetrize_recurrence([1, 2, 2], [-1, -2, -2], [0, 2, 1])
    (array([1., 1., 1.]), array([1. , 0.5]))
    """
    A, B, C = floats(A, B, C)
    if A.ndim != 1 or not A.shape == B.shape == C.shape or np.iscomplexobj(A):
        raise ValueError("expected three real vectors of one length")
    if not A.all() or (np.sign(C[1:]) * np.sign(A[1:]) * np.sign(A[:-1]) <= 0).any():
        raise ValueError("these polynomials are not orthogonal for any positive measure")
    roots = np.sqrt(abs(A))
    return -B / A, np.sqrt(abs(C[1:])) / roots[1:] / roots[:-1]
