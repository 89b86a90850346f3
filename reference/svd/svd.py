"""The thin singular value decomposition."""

import numpy as np
from flint import arb, ctx

from matassay._core.errors import Unconfirmed

from .._common.balls import (
    EXACT_BITS,
    Array,
    Balls,
    adjoint,
    balls,
    entries,
    identity,
    largest,
    normalized,
    orthonormalized,
    scaled_floats,
    to_mpmath,
)
from .._common.eigenpairs import eigenpairs
from .._common.lifting import lifted
from .._common.rank import exact_rank


def svd(A: Array, digits: int) -> tuple[Array, Array, Array]:
    """``U, s, Vh``, with each singular value to `digits` digits however small."""
    if A.shape[0] >= A.shape[1]:
        U, s, V = _tall_svd(A, digits)
    else:
        V, s, U = _tall_svd(A.conj().T, digits)
    with ctx.workprec(EXACT_BITS):
        Vh = entries(adjoint(V))
    return to_mpmath(entries(U), digits), to_mpmath(s, digits), to_mpmath(Vh, digits)


def _tall_svd(A: Array, digits: int) -> tuple[Balls, Array, Balls]:
    """From the eigenpairs of AᴴA, which is formed exactly and resolved down to its least value."""
    n, rank, exact = A.shape[1], exact_rank(A), balls(A)
    with ctx.workprec(EXACT_BITS):
        gram = adjoint(exact) * exact
    start = np.linalg.svd(normalized(A), full_matrices=False)[2].conj().T
    pairs = eigenpairs(gram, start, rank, digits, lifted(A, start, digits, of_gram=True))
    with ctx.workprec(pairs.bits):
        s = np.array([value.sqrt().mid() for value in pairs.values[::-1]], dtype=object)
        V = balls(entries(pairs.vectors)[:, ::-1])
        AV = entries(exact * V)
        U = _completed(AV[:, :rank] / s[:rank], A, pairs.bits)
        tolerance = arb(10) ** -digits
        orthonormal = largest(adjoint(U) * U - identity(n)) < tolerance
        if not (orthonormal and largest(balls(AV - entries(U) * s)) <= tolerance * s[0]):
            raise Unconfirmed("the singular vectors do not satisfy their defining equations")
    return U, s, V


def _completed(known: Array, A: Array, bits: int) -> Balls:
    """The left vectors of the nonzero singular values, extended to an orthonormal set."""
    (m, n), rank = A.shape, known.shape[1]
    if rank == 0:
        return balls(np.eye(m, n, dtype=A.dtype))
    U = balls(known).mid()
    if rank == n:
        return U
    rough = np.hstack([scaled_floats(U)[0], np.zeros((m, n - rank))])
    Z = balls(np.linalg.qr(rough)[0][:, rank:])
    Z = orthonormalized((Z - U * (adjoint(U) * Z)).mid(), bits)
    return balls(np.hstack([entries(U), entries(Z)]))
