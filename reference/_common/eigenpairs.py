"""Eigenpairs of a Hermitian matrix, refined from a rough start until they are confirmed."""

from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np
from flint import acb_mat, arb, ctx
from mpmath import mp
from scipy.sparse.csgraph import connected_components

from matassay._core.errors import Unconfirmed

from .balls import (
    Array,
    Balls,
    adjoint,
    balls,
    bits_for,
    entries,
    exponent,
    from_mpmath,
    identity,
    largest,
    orthonormalized,
    power_of_two,
    scaled_floats,
    to_mpmath,
)

#: A Newton step that would turn two vectors by more than this marks them as a cluster.
_CLUSTER_ANGLE = 2.0**-20
#: Each step resolves some 50 more bits of a graded spectrum; a Gram matrix can span 4200.
_MOST_STEPS = 120
_FIRST_BITS = 160


@dataclass(frozen=True)
class Eigenpairs:
    #: Ascending, as an object array of balls.
    values: Array
    vectors: Balls
    #: The precision that confirming them took.
    bits: int


def eigenpairs(
    A: Balls, start: Array, rank: int, digits: int, lifted: tuple[Balls, int] | None = None
) -> Eigenpairs:
    """Refine the float64 eigenvectors `start`; failing that, begin again from mpmath's.

    `lifted` is a better start, with the bits to which it should be right.
    """
    X, bits = lifted or (balls(start), _FIRST_BITS)
    try:
        return refine(A, X, rank, digits, bits)
    except Unconfirmed:
        return refine(A, mpmath_start(A, digits), rank, digits)


def mpmath_start(A: Balls, digits: int) -> Balls:
    with mp.workdps(3 * digits), ctx.workprec(mp.prec):
        return from_mpmath(mp.eigh(mp.matrix(to_mpmath(entries(A), 3 * digits).tolist()))[1])


def refine(A: Balls, X: Balls, rank: int, digits: int, bits: int = _FIRST_BITS) -> Eigenpairs:
    """Take Newton steps until the defining equations enclose the answer tightly enough.

    With orthonormal X, the residual ‖AX − XW‖ bounds the error of every eigenvalue and, divided
    by the gap, of every vector. It must fall `digits` digits below the least nonzero eigenvalue
    and the least gap. Eigenvalues that agree to `digits` digits count as one.
    """
    n = A.nrows()
    norm = (largest(A) * n).abs_upper()
    for step in range(_MOST_STEPS):
        with ctx.workprec(bits):
            AX, G = A * X, adjoint(X) * X
            products, vectors = entries(AX), entries(X)
            conjugates = entries(X.conjugate()) if isinstance(X, acb_mat) else vectors
            quotients = (conjugates * products).sum(axis=0) / [G[k, k] for k in range(n)]
            w = np.array([quotient.real.mid() for quotient in quotients], dtype=object)
            residual = largest(balls(products - vectors * w))
            error = (n * (residual + norm * largest(G - identity(n)))).abs_upper()
            values = _with_exact_zeros(w, rank)
            allowed = _allowed_error(values, rank, digits)
            if rank == 0 or (error < allowed and all(abs(x) <= error for x in w[values == 0])):
                order = np.argsort(values, kind="stable")
                bits = max(bits, bits_for(digits))
                X = X if (order == np.arange(n)).all() else balls(vectors[:, order])
                return Eigenpairs(values[order], X, bits)
            achieved = exponent(norm) - exponent(error)
            needed = exponent(norm) - exponent(allowed) if allowed > 0 else 2 * bits
            X = _newton_step(X, AX.mid(), G.mid(), w, A, norm, bits)
        # A step doubles the correct bits, and the next pass must see them doubled again. Clusters
        # break that pattern, so after two steps the precision rises regardless.
        bits = max(bits, min(4 * achieved if step < 2 else 2 * bits, needed) + 48)
    raise Unconfirmed("the refinement of the eigenvectors did not converge")


def _with_exact_zeros(w: Array, rank: int) -> Array:
    values = w.copy()
    values[np.argsort(abs(w), kind="stable")[: len(w) - rank]] = arb(0)
    return values


def _allowed_error(values: Array, rank: int, digits: int) -> Any:
    tolerance = arb(10) ** -digits
    scales = sorted(abs(values))[len(values) - rank :][:1]
    scales += [(b - a).mid() for a, b in pairwise(sorted(values)) if b - a > tolerance * abs(b)]
    return (min(scales, default=arb(0)) * tolerance / 100).mid()


def _newton_step(X: Balls, AX: Balls, G: Balls, w: Array, A: Balls, norm: Any, bits: int) -> Balls:
    """X(I + E), where E restores orthogonality and turns each vector by H_ij/(w_j − w_i).

    Inside a cluster that quotient is meaningless, and the block is diagonalized instead.
    """
    n = len(w)
    halves = w / 2
    H = entries((adjoint(X) * AX).mid()) - entries(G) * np.add.outer(halves, halves)
    turns = H / np.subtract.outer(w, w).T
    # Rounding noise over a tiny gap would pass for a turn, and undo the progress made.
    turns[abs(H) < norm * power_of_two(16 - bits)] = arb(0)
    count, cluster = connected_components(~(abs(turns.astype(complex)) < _CLUSTER_ANGLE))
    turns[np.equal.outer(cluster, cluster)] = arb(0)
    # Only an exactly skew K keeps X orthogonal; a tiny gap magnifies any rounding in H.
    K = balls(turns).mid()
    X = (X + X * ((K - adjoint(K) + identity(n) - G) / 2).mid()).mid()
    if count == n:
        return X
    vectors = entries(X)
    for label in np.flatnonzero(np.bincount(cluster) > 1):
        members = np.flatnonzero(cluster == label)
        shift = min(w[members], key=abs)
        vectors[:, members] = entries(_diagonalize(A, balls(vectors[:, members]), shift, bits))
    return balls(vectors)


def _diagonalize(A: Balls, Y: Balls, shift: Any, bits: int) -> Balls:
    """Rotate Y by the eigenvectors of Yᴴ(A − shift·I)Y, in which float64 sees the fine detail."""
    block, _ = scaled_floats((adjoint(Y) * (A * Y - Y * shift).mid()).mid())
    return (Y * orthonormalized(balls(np.linalg.eigh(block)[1]), bits)).mid()
