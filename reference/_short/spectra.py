"""Eigenvalues of a Hermitian matrix and singular values, each confirmed relative to itself.

Rayleigh quotients, or a cluster's Ritz values, are within ‖r‖ of eigenvalues. Once those intervals
are disjoint, every eigenvalue is accounted for, and the error is at most ‖r‖² over the gap.
"""

from collections.abc import Callable
from itertools import pairwise

import numpy as np
import scipy.linalg

from matassay._core.errors import Unconfirmed

from .._common.balls import Array
from .doubled import (
    EPS,
    TOLERANCE,
    Doubled,
    defect,
    depths,
    exponents,
    lengths,
    norm,
    scaled_columns,
    shifted,
    two_sum,
)

#: ``Z, w, depth`` to Z·diag(w) − H Z, and a bound on the error of each of its columns.
Defect = Callable[[Doubled, Array, int], tuple[Array, Array]]

#: Double precision cannot part the vectors of values this close, relative to the largest.
_CLUSTER_GAP = 2.0**-42
#: Nor can twice that precision confirm a value this small.
_LEAST_VALUE = 2.0**-38


def eigenvalues(A: Array, rank: int) -> Array:
    """Ascending. All but `rank` of them are exactly zero."""
    power = exponents(A)
    A = shifted(A, -power)

    def residuals(V: Doubled, w: Array, depth: int) -> tuple[Array, Array]:
        (R, _), error = defect(scaled_columns(V, w), A, V, depth)
        return R, error

    w, V = np.linalg.eigh(A)
    kept = np.sort(np.argsort(abs(w))[len(w) - rank :])
    values = _refined(residuals, w[kept], V[:, kept], rank).packed(power.item())
    zeros = np.zeros(len(w) - rank, values.dtype)
    return np.insert(values, np.count_nonzero(w[kept] < 0), zeros)


def singular_values(A: Array, rank: int) -> Array:
    """Descending: the positive eigenvalues of [[0, A], [Aᴴ, 0]], and then zeros."""
    m, power = len(A), exponents(A)
    A = shifted(A, -power)

    def residuals(Z: Doubled, s: Array, depth: int) -> tuple[Array, Array]:
        U, V = Z.part(np.s_[:m]), Z.part(np.s_[m:])
        (upper, _), in_upper = defect(scaled_columns(U, s), A, V, depth)
        (lower, _), in_lower = defect(scaled_columns(V, s), A.conj().T, U, depth)
        return np.vstack([upper, lower]), in_upper + in_lower

    U, s, Vh = np.linalg.svd(A, full_matrices=False)
    U, s, V = U[:, :rank][:, ::-1], s[:rank][::-1], Vh[:rank][::-1].conj().T
    basis = np.block([[U, U], [V, -V]]) / np.sqrt(2)
    values = _refined(residuals, np.r_[s, -s], basis, rank).packed(power.item())
    return np.concatenate([values[::-1], np.zeros(min(A.shape) - rank, values.dtype)])


def _refined(residuals: Defect, spectrum: Array, basis: Array, count: int) -> Doubled:
    """The first `count` of H's nonzero eigenvalues, from rough values and vectors of them all.

    These ascend, and any others lie beyond zero.
    """
    w, Z = spectrum[:count], Doubled.of(basis[:, :count])
    if not (count and abs(w).min() > _LEAST_VALUE * abs(w).max()):
        raise Unconfirmed("the values span too wide a range")
    starts = np.flatnonzero(np.diff(w, prepend=-np.inf) > _CLUSTER_GAP * abs(w).max())
    clusters = [slice(*ends) for ends in pairwise([*starts, count])]
    for depth in depths():
        # The first pass may well be the last, so it gets a third slice.
        R, in_R = residuals(Z, w, max(depth, 3))
        in_R = in_R + EPS**2 * abs(w)
        found = [_ritz_values(Z.high[:, c], w[c], R[:, c], norm(in_R[c])) for c in clusters]
        shifts, offsets, radii, rounding = map(np.concatenate, zip(*found, strict=True))
        values = two_sum(shifts, offsets)
        gaps = np.repeat(_gaps(values.high, starts), np.diff([*starts, count]))
        is_parted = gaps.min() > 8 * (radii + rounding + EPS * abs(w)).max()
        if is_parted and (2 * radii**2 / gaps + rounding < TOLERANCE * abs(w)).all():
            break
        Z, w = Z.plus(_turns(R, w, spectrum, basis, clusters)), values.high
    return values


def _ritz_values(Z: Array, w: Array, R: Array, in_R: float) -> tuple[Array, ...]:
    """For one cluster: a shift, the values less that, the residual, and the rounding of the values.

    Taking out the shift leaves a block so small that double precision is enough for it.
    """
    shift, G, along = w[0], Z.conj().T @ Z, Z.conj().T @ R
    if not norm(G - np.eye(len(w))) < 1 / 4:
        raise Unconfirmed("the vectors lost their orthogonality")
    offsets = scipy.linalg.eigh(G * (w - shift) - along, G, eigvals_only=True)
    rounding = 2 * in_R + 2 * (len(Z) + 4) * EPS * (norm(R) + norm(w - shift))
    radius = 2 * norm(lengths(R - Z @ np.linalg.solve(G, along))) + rounding
    return tuple(np.broadcast_arrays(shift, offsets, radius, rounding))


def _gaps(values: Array, starts: Array) -> Array:
    """From each cluster to the nearest other, or to zero."""
    least, greatest = values[starts], values[np.r_[starts[1:], len(values)] - 1]
    between = np.r_[np.inf, least[1:] - greatest[:-1], np.inf]
    return np.min([between[:-1], between[1:], np.maximum(least, -greatest)], axis=0)


def _turns(R: Array, w: Array, spectrum: Array, basis: Array, clusters: list[slice]) -> Array:
    """Newton's correction to the vectors, which leaves alone how they lie within their clusters."""
    along, distances = basis.conj().T @ R, spectrum[:, None] - w
    for cluster in clusters:
        distances[cluster, cluster] = np.inf
    # What the basis does not span belongs to the eigenvalue zero.
    return basis @ (along / distances + along / w) - R / w
