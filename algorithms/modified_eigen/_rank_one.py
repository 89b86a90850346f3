"""What the methods for D + σ u uᴴ share: scaling, deflation and orthogonal eigenvectors."""

import math
from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from .._common.arrays import Array, floats, normalized

#: ``solve(d, z) -> values, rows``: the eigenvalues of diag(d) + z zᵀ, and its eigenvectors as
#: rows. d ascends strictly, z is positive, and the matrix has a norm of order 1.
Solver = Callable[[Array, Array], tuple[Array, Array]]
Rotation = tuple[int, int, float, float]

EPS = float(np.finfo(float).eps)


def modified_eigenpairs(
    solve: Solver, d: ArrayLike, u: ArrayLike, sigma: float
) -> tuple[Array, Array]:
    """Reduce the problem to what `solve` takes, and restore its answer. Works in float64."""
    d, u = floats(d, u)
    if d.ndim != 1 or u.shape != d.shape:
        raise ValueError(f"d and u must be vectors of one length, not {d.shape} and {u.shape}")
    if d.imag.any() or np.ndim(sigma) or np.imag(sigma) or not np.isfinite(sigma):
        raise ValueError("d must be real, and sigma one real, finite number")
    sigma = float(np.real(sigma))
    sign = -1 if sigma < 0 else 1
    values, z, e = _scaled(sign * d.real.astype(float), u, abs(sigma))
    kept, rotations = _deflate(values, z)
    rows = np.empty((0, 0))
    if len(kept):
        values[kept], rows = solve(values[kept], z[kept])
    order = np.argsort(sign * values, kind="stable")
    place = np.argsort(order)
    Vt = np.zeros((len(d), len(d)))
    Vt[place, np.arange(len(d))] = 1
    for index, row in zip(place[kept], rows, strict=True):
        Vt[index, kept] = row
    for i, j, c, s in reversed(rotations):
        Vt[:, i], Vt[:, j] = c * Vt[:, i] + s * Vt[:, j], c * Vt[:, j] - s * Vt[:, i]
    w = np.ldexp(sign * values[order], e).astype(d.real.dtype)
    V = Vt.T.astype(u.dtype, copy=False)
    V *= _phases(u)[:, None]
    return w, V


def _phases(u: Array) -> Array:
    return np.exp(1j * np.angle(u)) if u.dtype.kind == "c" else np.copysign(1, u)


def _scaled(d: Array, u: Array, sigma: float) -> tuple[Array, Array, int]:
    """``d·2^-e, z, e`` with z² = σ|u|²·2^-e, the larger term being of order 1."""
    (d, of_d), (u, of_u) = normalized(d), normalized(u.astype(np.result_type(u, float)))
    z, of_z = normalized(math.sqrt(sigma) * abs(u))
    of_z += of_u
    e = max([of_d] * bool(d.any()) + [2 * of_z] * bool(z.any()), default=0)
    return np.ldexp(d, of_d - e), np.ldexp(z, of_z - e // 2), e


def _deflate(d: Array, z: Array) -> tuple[Array, list[Rotation]]:
    """The indices still coupled, by ascending d, and the rotations made. Updates d and z.

    A negligible zᵢ leaves dᵢ an eigenvalue. So does one of two close entries of d, once a rotation
    has moved its zᵢ to the other: Bunch, Nielsen and Sorensen (1978).
    """
    length = float(np.linalg.norm(z))
    tolerance = 2 * EPS * max(abs(d).max(), length**2)
    order = np.argsort(d, kind="stable")
    kept: list[int] = []
    rotations = []
    for j in order[length * z[order] > tolerance].tolist():
        if kept:
            i = kept[-1]
            both, gap = math.hypot(z[i], z[j]), d[j] - d[i]
            c, s = z[j] / both, z[i] / both
            if gap * c * s <= tolerance:
                d[i], d[j], z[j] = d[i] + s * s * gap, d[j] - s * s * gap, both
                rotations.append((kept.pop(), j, c, s))
        kept.append(j)
    return np.array(kept, dtype=int), rotations


def orthogonal_pairs(d: Array, origins: Array, offsets: Array) -> tuple[Array, Array]:
    """A `Solver`'s answer, from eigenvalues held as ``origins + offsets`` with each origin in d.

    That form gives every dᵢ − λⱼ to high relative accuracy. The computed values are exact for a
    vector ẑ near z, which Löwner's formula gives, and the vectors (D − λⱼI)⁻¹ẑ are therefore
    orthogonal to working precision: Gu and Eisenstat (1994).
    """
    rows, squares = np.empty((len(d), len(d))), np.ones(len(d))
    for j, gaps in enumerate(rows):
        np.subtract(d - origins[j], offsets[j], out=gaps)
        spacings = d - d[j]
        spacings[j] = -1
        squares *= gaps / spacings
    z = np.sqrt(squares)
    for row in rows:
        np.divide(z, row, out=row)
        row *= 1 / math.sqrt(row @ row)
    return origins + offsets, rows
