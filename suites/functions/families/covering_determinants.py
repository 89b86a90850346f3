"""The covering designs of determinants, and a family to time them on."""

import math
from typing import Any

import numpy as np
from numpy.random import Generator

from matassay import family
from matassay.suites.kit.arithmetic import Array, scaled
from matassay.suites.kit.drawing import gaussian, integers
from matassay.suites.linear_systems.families._pivots import PIVOT_LADDER, pivoting_matrix
from matassay.suites.matrices._designed import SCALES, covering, matrix_axes, rung
from matassay.suites.matrices._extremes import factor
from matassay.suites.matrices._grids import grid

_AXES = matrix_axes(
    "general",
    structure=("dense", "diagonal", "upper", "tridiagonal", "permuted", "symmetric"),
    spectrum=("even", "spread", "ill", "deficient"),
    scale=SCALES[:3],
    ladders=PIVOT_LADDER
    + grid(
        structure=["lower", "banded", "hessenberg", "blocks", "definite", "complex-symmetric"],
        n=[7, 67],
    )
    + grid(structure=["reversed", "hollow", "toeplitz", "lower", "definite"], n=[2, 3, 4, 35])
    + grid(structure=["lower", "blocks", "hessenberg", "definite"], blur=[0.0, 1e-5])
    + grid(structure=["diagonal", "upper", "symmetric"], n=[2, 3], scale=["tiny", "huge"])
    + grid(n=[2, 3, 4], scale=["tiny", "huge"])
    + grid(n=[2, 3, 4, 131], spectrum="deficient")
    + grid(n=[3, 4, 7, 35, 131], special=["cycle", "exchange", "one-swap", "integers"])
    + grid(n=[3, 7, 19, 131], special=["rising", "falling"])
    + grid(n=131, special=["dense-rising", "dense-falling"])
    + grid(n=[2, 3, 7], special=["one-tiny", "graded-columns", "graded-rows"]),
)


@covering("determinants", ["det"], poisoned=[0], **_AXES)
def determinants(rng: Generator, dtype: Any, scale: str, **row: Any) -> tuple[Array]:
    """Square matrices that meet every pair of values on the axes.

    The `scale` is the determinant's: near 1, or near an end of the range but inside it.
    """
    A = _matrix(rng, dtype, **row)
    return (A if "special" in row else scaled(A, _power(A, dtype, scale, row["spectrum"])),)


@covering("log-determinants", ["slogdet"], poisoned=[0], **_AXES)
def log_determinants(rng: Generator, dtype: Any, scale: str, **row: Any) -> tuple[Array]:
    """Square matrices that meet every pair of values on the axes.

    The `scale` is that of the entries, so most tiny and huge determinants are out of range.
    """
    return (_matrix(rng, dtype, **row) * factor(dtype, scale),)


@family("unit-determinant", tasks=("det", "slogdet"), quick=grid(n=[7, 35]), full=grid(n=300))
def unit_determinant(rng: Generator, dtype: Any, n: int) -> tuple[Array]:
    """Dense and well-conditioned, with a determinant of modulus near 1 at any order."""
    return (rng.permutation(_near_identity(rng, dtype, n)),)


def _near_identity(rng: Generator, dtype: Any, n: int) -> Array:
    return np.eye(n) + gaussian(rng, dtype, n, n) / (4 * math.sqrt(n))


def _power(A: Array, dtype: Any, scale: str, spectrum: str) -> int:
    """Of two, by which to multiply the entries."""
    s, n = np.linalg.svd(A, compute_uv=False), len(A)
    # The odd fraction keeps exact powers of two from where a last bit would change the rounding.
    sizes = np.log2(np.full(n, s[0]) if spectrum == "deficient" else s) + 0.0137
    centre, reach = -round(sizes.mean()), 0.96 * np.finfo(dtype).maxexp / n
    if scale == "huge":
        return max(centre, math.floor(reach - sizes[0]))
    return min(centre, math.ceil(-reach - sizes.mean())) if scale == "tiny" else centre


def _matrix(rng: Generator, dtype: Any, special: str = "", **row: Any) -> Array:
    if not special:
        return pivoting_matrix(rng, dtype, **row)
    n, maxexp = row["n"], np.finfo(dtype).maxexp
    eye = np.eye(n) + 0 * gaussian(rng, dtype, 1)
    match special.split("-"):
        case ["cycle"]:
            return np.roll(eye, 1, axis=0)
        case ["exchange"]:
            return eye[::-1]
        case ["one", "swap"]:
            return eye[[*range(n - 2), n - 1, n - 2]]
        case ["integers"]:
            # The determinant passes 2^63 from order 7, and the products of entries pass 2^31.
            top = 2**17 if n <= 7 and maxexp > 128 else 9 if n <= 7 else 1
            return integers(rng, dtype, -top, top, n, n)
        case ["one", "tiny"]:
            eye[n // 2] *= rung(1e-25, dtype)
            return eye * _near_identity(rng, dtype, n)
        case ["graded", lines]:
            powers = rng.permutation(np.linspace(-maxexp / 16, maxexp / 16, n).astype(int))
            return scaled(
                _near_identity(rng, dtype, n), powers[:, None] if lines == "rows" else powers
            )
    # The product of the first half of the pivots leaves the range, and the rest bring it back.
    half, A = (n + 1) // 2, _near_identity(rng, dtype, n)
    power = math.ceil(1.08 * maxexp / half) * (1 if special.endswith("falling") else -1)
    return scaled(
        A if special.startswith("dense") else A * eye, np.where(np.arange(n) < half, power, -power)
    )
