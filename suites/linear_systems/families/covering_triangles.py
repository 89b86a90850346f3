"""The covering design of triangular systems, and a family to time them on."""

import math
from typing import Any

import numpy as np
from numpy.random import Generator

from matassay import family
from matassay.suites.kit.arithmetic import Array
from matassay.suites.kit.drawing import gaussian, geometric
from matassay.suites.matrices._designed import (
    LADDER,
    ORDERS,
    SCALES,
    SIDE_LADDER,
    SIDES,
    covering,
    designed_matrix,
    right_side,
    rung,
)
from matassay.suites.matrices._extremes import factor
from matassay.suites.matrices._grids import grid

_LEAST_ORDER = {"dense": 1, "bidiagonal": 3, "blocks": 3, "sparse": 3}


@covering(
    "triangles",
    ["triangular-solve"],
    structure=("dense", "diagonal", "bidiagonal", "blocks", "unit", "sparse"),
    n=ORDERS,
    spectrum=("even", "spread", "ill"),
    scale=SCALES,
    sides=SIDES,
    allows=lambda row: (
        row["n"] >= _LEAST_ORDER.get(row["structure"], 2)
        and (row["spectrum"] == "even" or (row["n"] > 1 and row["structure"] != "unit"))
    ),
    ladders=SIDE_LADDER
    + grid(n=[2, 7, 35, 131], spectrum=["even", "spread", "ill"], side="random")
    + grid(n=[2, 3, 4, 19, 35, 67, 131], spectrum="spread")
    + grid(structure=["diagonal", "bidiagonal", "blocks", "unit"], blur=LADDER[1:5])
    + grid(structure=["diagonal", "bidiagonal", "unit"], n=67, blur=1e-10)
    + grid(n=[2, 7], pivot=[*LADDER, 1e-20], side="random")
    + grid(n=[3, 7, 35], graded=["rows", "columns", "solution"])
    + grid(n=[7, 35, 131], cancelling=[1e-4, 1e-8]),
)
def triangles(
    rng: Generator,
    dtype: Any,
    structure: str,
    n: int,
    spectrum: str,
    scale: str,
    sides: str,
    side: str = "consistent",
    blur: float = 0.0,
    pivot: float = 1.0,
    graded: str = "",
    cancelling: float = 0.0,
) -> tuple[Array, Array]:
    """Upper triangular systems that meet every pair of values on the axes.

    `blur` spoils the structure within the triangle, and `pivot` scales one diagonal entry.
    With `cancelling`, two adjacent ones have that product, which shows even a narrow inverse.
    """
    T = _triangle(rng, dtype, structure, n, spectrum)
    T = T + rung(blur, dtype) * np.triu(gaussian(rng, dtype, n, n))
    T[n // 2, n // 2] *= rung(pivot, dtype)
    for k in (1, 2) if cancelling else ():
        T[k, k] *= math.sqrt(rung(cancelling, dtype))
    steps = geometric(1, rung(1e-12, dtype), n)
    T = T * {"rows": steps[:, None], "columns": steps}.get(graded, 1) * factor(dtype, scale)
    b = right_side(rng, dtype, T, side, sides)
    return T, b * steps if graded == "solution" else b


@family("gaussian-triangle", tasks=("triangular-solve",), quick=grid(n=[7, 35]), full=grid(n=300))
def gaussian_triangle(rng: Generator, dtype: Any, n: int) -> tuple[Array, Array]:
    """A random triangle, with a diagonal large enough to keep it well-conditioned at any order."""
    T = _strict_triangle(rng, dtype, n) + np.diag(rng.uniform(1, 2, n))
    return T, gaussian(rng, dtype, n)


def _strict_triangle(rng: Generator, dtype: Any, n: int) -> Array:
    return np.triu(gaussian(rng, dtype, n, n), 1) / math.sqrt(n)


def _triangle(rng: Generator, dtype: Any, structure: str, n: int, spectrum: str) -> Array:
    if structure == "unit":
        return np.eye(n) + _strict_triangle(rng, dtype, n)
    shape = structure if structure in ("diagonal", "bidiagonal") else "upper"
    T = designed_matrix(rng, dtype, "general", shape, n, spectrum=spectrum)
    if structure == "blocks":
        T[: n // 2, n // 2 :] = 0
    if structure == "sparse":
        T[np.triu(rng.random((n, n)) < 0.7, 1)] = 0
    return T
