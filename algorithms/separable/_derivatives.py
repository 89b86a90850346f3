"""Derivatives along a path of matrices of constant rank: Golub and Pereyra (1973), §4."""

import numpy as np
from numpy.typing import ArrayLike

from matassay import implementation

from .._common.arrays import Array, floats, normalized, times_power_of_two, unit_roundoff


@implementation(
    "projector-derivative", name="projector-derivative", source="Golub and Pereyra (1973), (4.2)"
)
def projector_derivative(A: ArrayLike, dA: ArrayLike) -> Array:
    """The derivative of A A⁺ along dA, which must keep the rank to first order.

    It is W + Wᴴ with W = (I − A A⁺) dA A⁺: Golub and Pereyra (1973), (4.2). The rank is the
    numerical one, from the SVD.

    >>> projector_derivative([[2.0], [0.0]], [[0.0], [1.0]]) + 0.0
    array([[0. , 0.5],
           [0.5, 0. ]])
    """
    U, s, Vh, dA, of_A, of_dA = _factored(A, dA)
    W = _outside(U, dA @ Vh.conj().T / s) @ U.conj().T
    return times_power_of_two(W + W.conj().T, of_dA - of_A)


@implementation(
    "pinv-derivative", name="pinv-derivative", source="Golub and Pereyra (1973), (4.12)"
)
def pinv_derivative(A: ArrayLike, dA: ArrayLike) -> Array:
    """The derivative of A⁺ along dA, which must keep the rank to first order.

    It is −A⁺ dA A⁺ + A⁺A⁺ᴴ dAᴴ (I − A A⁺) + (I − A⁺A) dAᴴ A⁺ᴴA⁺: Golub and Pereyra (1973),
    (4.12). The rank is the numerical one, from the SVD.

    >>> pinv_derivative([[2.0], [0.0]], [[1.0], [2.0]])
    array([[-0.25,  0.5 ]])
    """
    U, s, Vh, dA, of_A, of_dA = _factored(A, dA)
    V, Uh = Vh.conj().T, U.conj().T
    within = (V / s) @ (Uh @ dA @ V / s) @ Uh
    range_turning = V @ _outside(U, dA @ V / s**2).conj().T
    rows_turning = _outside(V, dA.conj().T @ U / s**2) @ Uh
    return times_power_of_two(range_turning + rows_turning - within, of_dA - 2 * of_A)


def _factored(A: ArrayLike, dA: ArrayLike) -> tuple[Array, Array, Array, Array, int, int]:
    """The SVD of normalized A at its rank, normalized dA, and the two powers of two."""
    A, dA = floats(A, dA)
    if A.ndim != 2 or A.shape != dA.shape:
        raise ValueError(f"A and dA must be matrices of one shape, not {A.shape} and {dA.shape}")
    (A, of_A), (dA, of_dA) = normalized(A), normalized(dA)
    U, s, Vh = np.linalg.svd(A, full_matrices=False)
    kept = s > 2 * max(A.shape) * unit_roundoff(A) * s[0]
    return U[:, kept], s[kept], Vh[kept], dA, of_A, of_dA


def _outside(Q: Array, B: Array) -> Array:
    """The part of B outside the range of Q."""
    return B - Q @ (Q.conj().T @ B) if Q.shape[0] > Q.shape[1] else np.zeros_like(B)
