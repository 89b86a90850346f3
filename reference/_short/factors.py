"""Cholesky's factor and the QR factorization.

Both bounds rest on one fact: if ‖F‖ ≤ 1/4 in Frobenius's norm, the Cholesky factor of I + F is
within ‖F‖ of I.
"""

import numpy as np

from .._common.balls import Array
from .doubled import (
    DEEPEST,
    TOLERANCE,
    Doubled,
    defect,
    depths,
    exponents,
    inverse_norm,
    norm,
    product,
    shifted,
)


def cholesky(A: Array) -> Array:
    """Lower L with A = L Lᴴ, each row confirmed in norm.

    With E = A − L Lᴴ, the true factor is L times that of I + L⁻¹E L⁻ᴴ.
    """
    powers = exponents(A.diagonal()[:, None], 1) // 2
    K = shifted(A, -powers - powers.T)
    L = Doubled.of(np.linalg.cholesky(K))
    X = np.linalg.inv(L.high)
    for depth in depths():
        (E, _), in_E = defect([K], L, L.adjoint(), depth)
        if inverse_norm(L.high, X) ** 2 * (norm(E) + norm(in_E)) < TOLERANCE:
            break
        L = L.plus(L.high @ _upper_half(X @ E @ X.conj().T).conj().T)
    return L.packed(powers)


def qr(A: Array) -> tuple[Array, Array]:
    """Thin ``Q, R`` with a positive diagonal, each column confirmed in norm."""
    k, powers = min(A.shape), exponents(A, 0)
    A = shifted(A, -powers)
    Q, R = _tall_qr(A[:, :k])
    if k < A.shape[1]:
        beyond, _ = product(Q.adjoint(), A[:, k:], DEEPEST)
        R = Doubled(*map(np.hstack, zip(R, beyond, strict=True)))
    return Q.packed(), R.packed(powers)


def _tall_qr(A: Array) -> tuple[Doubled, Doubled]:
    """With E = A − Q R, the true factors are (Q + E R⁻¹)S⁻¹ and S R.

    S is the Cholesky factor of the inner products of Q + E R⁻¹, which are nearly I.
    """
    basis, triangle = np.linalg.qr(A)
    # LAPACK leaves the diagonal real.
    signs = np.where(triangle.diagonal().real < 0, -1, 1)
    Q, R = Doubled.of(basis * signs), Doubled.of(triangle * signs[:, None])
    X = np.linalg.inv(R.high)
    for depth in depths():
        bound = inverse_norm(R.high, X)
        (E, _), in_E = defect([A], Q, R, depth)
        (G, _), in_G = defect([np.eye(len(X))], Q.adjoint(), Q, depth)
        if 2 * (norm(G) + norm(in_G)) + 4 * bound * (norm(E) + norm(in_E)) < TOLERANCE:
            break
        drift = E @ X
        W = Q.high.conj().T @ drift
        T = _upper_half(W + W.conj().T - G)
        Q, R = Q.plus(drift - Q.high @ T), R.plus(T @ R.high)
    return Q, R


def _upper_half(F: Array) -> Array:
    """The upper triangular T, of real diagonal, with T + Tᴴ = F."""
    return np.triu(F, 1) + np.diag(F.diagonal().real / 2)
