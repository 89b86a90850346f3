"""The covering designs of Hermitian eigenproblems: plain, modified and constrained."""

from typing import Any

import numpy as np
from numpy.random import Generator

from matassay._core.design import Row
from matassay.suites.kit.arithmetic import Array
from matassay.suites.kit.drawing import gaussian, geometric, integers, mirrored, product, rotated
from matassay.suites.matrices._designed import (
    LADDER,
    ORDERS,
    SCALES,
    SHAPES,
    covering,
    designed_matrix,
    makes_sense,
    matrix_axes,
    rung,
    spectrum_values,
)
from matassay.suites.matrices._extremes import factor
from matassay.suites.matrices._grids import grid

_FEW: dict[str, Any] = {
    "structure": ("dense", "diagonal", "tridiagonal"),
    "spectrum": ("even", "repeated", "deficient"),
    "scale": SCALES[:3],
    "reference_order": 19,
}
#: A constraint leaves nothing of order 1.
_FROM_TWO = tuple(n for n in ORDERS if n > 1)


@covering(
    "hermitian",
    ["eigh", "eigvalsh"],
    **matrix_axes(
        "hermitian",
        ladders=grid(n=[2, 3, 4, 35], cluster=LADDER[:5])
        + grid(n=[2, 7], structure="diagonal", blur=[LADDER[k] for k in (0, 2, 4, 5)])
        + grid(n=4, spectrum=["close", "ill"], gap=LADDER[::2]),
    ),
)
def hermitian(rng: Generator, dtype: Any, cluster: float = 0.0, **row: Any) -> tuple[Array]:
    """Hermitian matrices that meet every pair of values on the axes.

    With `cluster`, all the eigenvalues are that near 1.
    """
    A = designed_matrix(rng, dtype, "hermitian", **row)
    return (np.eye(len(A)) + rung(cluster, dtype) * A if cluster else A,)


@covering(
    "pencils",
    ["generalized-eigh"],
    n=ORDERS,
    second=("dense", "diagonal", "identity"),
    balance=("equal", "small", "large"),
    allows=makes_sense,
    ladders=grid(n=[2, 7], spectrum="close", gap=LADDER)
    + grid(second=["identity", "diagonal"], blur=LADDER[1:5])
    + grid(n=[2, 7], least=LADDER[:4])
    + grid(structure=["tridiagonal", "blocks"], n=[4, 19], second=["tridiagonal", "blocks"]),
    **_FEW,
)
def pencils(
    rng: Generator,
    dtype: Any,
    scale: str,
    second: str,
    balance: str,
    blur: float = 0.0,
    least: float = 0.0,
    **row: Any,
) -> tuple[Array, Array]:
    """Hermitian A, and definite B of the `second` structure, `balance` times as large.

    Where both are dense, the spectrum is the pencil's. `blur` and the `least` eigenvalue are B's.
    """
    A, n = designed_matrix(rng, dtype, "hermitian", **row), row["n"]
    if second == "identity":
        B = np.eye(n) + rung(blur, dtype) * mirrored(gaussian(rng, dtype, n, n))
    elif second == row["structure"] == "dense" and not least:
        R = designed_matrix(rng, dtype, "general", n=n)
        A, B = (mirrored(product(R.conj().T, M)) for M in (product(A, R), R))
    else:
        spectrum = "ill" if least else "even"
        B = designed_matrix(rng, dtype, "definite", second, n, "square", spectrum, "", blur, least)
    return A * factor(dtype, scale), B * (factor(dtype, scale) * factor(dtype, balance))


@covering(
    "rank-one",
    ["rank-one-eig"],
    structure=("unordered", "ascending", "descending"),
    n=ORDERS,
    spectrum=("even", "repeated", "spread"),
    weights=("dense", "zeros", "graded"),
    sign=("positive", "negative"),
    scale=SCALES[:3],
    reference_order=19,
    ladders=grid(n=[2, 7], spectrum="close", gap=LADDER)
    + grid(n=[2, 7], weight=LADDER)
    + grid(sign=["positive", "negative"], strength=[*LADDER[::2], 0.0, 1e4, 1e10]),
)
def rank_one(
    rng: Generator,
    dtype: Any,
    structure: str,
    n: int,
    spectrum: str,
    weights: str,
    sign: str,
    scale: str,
    gap: float = 0.0,
    weight: float = 1.0,
    strength: float = 0.75,
) -> tuple[Array, Array, float]:
    """d with that spectrum and order, u with those `weights` and one small `weight`, and σ."""
    d = spectrum_values(dtype, n, spectrum, gap) - 0.4 * (spectrum == "even")
    d = {"ascending": d[::-1], "descending": d}.get(structure, rng.permutation(d))
    u = gaussian(rng, dtype, n) / n**0.5
    u[n // 2] *= rung(weight, dtype)
    if weights == "zeros":
        u[::3] = 0
    elif weights == "graded":
        u *= rng.permutation(geometric(1, rung(1e-12, dtype), n))
    sigma = rung(strength, dtype) * (1 if sign == "positive" else -1)
    return d * factor(dtype, scale), u, sigma * factor(dtype, scale)


def _constraints(
    rng: Generator, dtype: Any, n: int, count: str, normals: str, margin: float = 0.0
) -> Array:
    """Fewer than n columns. A `margin` parts them from coordinate vectors, or from dependence."""
    p = {"few": min(2 + n // 8, n - 1), "one": 1, "most": n - 1}[count]
    noise = rung(margin, dtype) * gaussian(rng, dtype, n, p)
    match normals:
        case "first" | "negative":
            return np.eye(n, p) * (1 if normals == "first" else -1) + noise
        case "last":
            return np.eye(n, p)[::-1] + noise
        case "dependent":
            # The copy comes first, where a factorization without pivoting trips on it.
            C = integers(rng, dtype, -2, 2, n, p) + 3 * n * np.eye(n, p)[::-1]
            return np.column_stack([2 * C[:, 0] + n * noise[:, 0], C]) / 2 ** n.bit_length()
    return rotated(rng, dtype, np.eye(n, p) * np.linspace(1, 0.25, p))


_CONSTRAINED: dict[str, Any] = _FEW | {
    "n": _FROM_TWO,
    "count": ("few", "one", "most"),
    "allows": makes_sense,
}
_BILINEAR: dict[str, Any] = _CONSTRAINED | {"structure": ("dense", "diagonal")}
_NEAR_AXES = grid(normals=["first", "negative"], margin=LADDER[:5:2]) + grid(normals="first")
_SCALED_NORMALS = grid(n=[2, 7], length=list(SCALES[1:]))
_NEARLY_DEPENDENT = grid(normals="dependent", margin=LADDER[:5])


@covering(
    "constrained-forms",
    ["constrained-eig"],
    normals=("dense", "last", "dependent"),
    ladders=_NEAR_AXES + _SCALED_NORMALS + _NEARLY_DEPENDENT,
    **_CONSTRAINED,
)
@covering(
    "constraint-rotations",
    ["constraint-rotation"],
    normals=("dense", "last"),
    ladders=_NEAR_AXES + _SCALED_NORMALS + grid(spectrum="close", count="most", gap=LADDER[:5]),
    **_CONSTRAINED,
)
def constrained_forms(
    rng: Generator,
    dtype: Any,
    count: str,
    normals: str,
    margin: float = 0.0,
    length: str = "unit",
    **row: Any,
) -> tuple[Array, Array]:
    """A Hermitian matrix, and a `count` of constraints with those `normals`, of that `length`."""
    A = designed_matrix(rng, dtype, "hermitian", **row)
    return A, _constraints(rng, dtype, len(A), count, normals, margin) * factor(dtype, length)


@covering(
    "constrained-bilinear",
    ["constrained-svd"],
    shape=SHAPES[:3],
    normals=("dense", "last", "dependent"),
    ladders=_NEAR_AXES + _SCALED_NORMALS + _NEARLY_DEPENDENT + grid(spectrum="ill", gap=LADDER[:4]),
    poisoned=(0, 1, 2),
    **_BILINEAR,
)
def bilinear_forms(
    rng: Generator,
    dtype: Any,
    count: str,
    normals: str,
    margin: float = 0.0,
    length: str = "unit",
    **row: Any,
) -> tuple[Array, Array, Array]:
    """A matrix, a `count` of constraints on the left, and a few of that `length` on the right."""
    A = designed_matrix(rng, dtype, "general", **row)
    C = _constraints(rng, dtype, A.shape[0], count, normals, margin)
    D = _constraints(rng, dtype, A.shape[1], "few", normals, margin)
    return A, C, D * factor(dtype, length)


def _has_targets(row: Row) -> bool:
    return makes_sense(row | {"spectrum": "even"})


@covering(
    "targets",
    ["inverse-constraint"],
    n=_FROM_TWO,
    position=("random", "middle", "low"),
    allows=_has_targets,
    ladders=grid(n=[2, 7], position=["low", "high"], margin=LADDER[:5])
    + grid(n=[3, 7], spectrum="close", gap=LADDER[:4]),
    structure=("dense", "diagonal"),
    spectrum=("even", "spread"),
    scale=SCALES[:3],
    reference_order=19,
)
def targets(
    rng: Generator,
    dtype: Any,
    structure: str,
    n: int,
    spectrum: str,
    scale: str,
    position: str,
    margin: float = 0.01,
    gap: float = 0.0,
) -> tuple[Array, Array]:
    """A Hermitian matrix, and a target at that `position` in each gap between its eigenvalues."""
    w = spectrum_values(dtype, n, spectrum, gap)[::-1] - 0.5 * (spectrum == "even")
    A = np.diag(rng.permutation(w))
    if structure == "dense":
        A = rotated(rng, dtype, A, similar=True)
    shares = {"middle": 0.5, "low": rung(margin, dtype), "high": 1 - rung(margin, dtype)}
    share = shares.get(position, rng.uniform(0.1, 0.9, n - 1))
    return A * factor(dtype, scale), (w[:-1] + share * np.diff(w)) * factor(dtype, scale)
