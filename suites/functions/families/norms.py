"""Vectors and matrices to take the norm of."""

from typing import Any

import numpy as np
from numpy.random import Generator

from matassay import family
from matassay.suites.kit.arithmetic import Array, exponent, scaled
from matassay.suites.kit.drawing import gaussian, geometric
from matassay.suites.matrices._designed import SCALES, covering, dimensions, rung
from matassay.suites.matrices._extremes import factor
from matassay.suites.matrices._grids import grid

#: Where a method changes its scaling, or should.
_EDGES = ["blue-small", "blue-big", "root-least", "root-most"]
#: Fractions of the exponent range, between which a hidden threshold may lie.
_REACHES = [sign * k / 100 for sign in (-1, 1) for k in (3, 13, 24, 35, 45, 49, 52, 75, 93)]


def _entries(rng: Generator, dtype: Any, structure: str, count: int, gap: float) -> Array:
    x = gaussian(rng, dtype, count)
    match structure:
        case "negative":
            return -abs(x.real) - (1j * abs(x.imag) if x.dtype.kind == "c" else 0)
        case "constant":
            return np.full(count, x[0])
        case "rising":
            return x * geometric(rung(1e-9, dtype), 1, count)
        case "sparse":
            # So few terms have so tight a bound that a lost one shows at any length.
            return x * np.isin(np.arange(count), [count // 2, count - 2, count - 1])
        case "dominant":
            return x * np.where(np.arange(count) == count // 3, 1, rung(gap, dtype))
        case "whole-range":
            most = np.finfo(dtype).maxexp - 8
            return scaled(x, rng.permutation(np.linspace(-most, most, count).astype(int)))
        case "imaginary":
            return 1j * x.imag + x.real * factor(dtype, "tiny")
    return x


def _at_scale(x: Array, dtype: Any, scale: str | float) -> Array:
    info = np.finfo(dtype)
    if not isinstance(scale, str):
        return scaled(x, int(scale * info.maxexp))
    if scale in SCALES:
        return x * factor(dtype, scale)
    x = scaled(x, -exponent(x))
    if scale == "brink":
        return scaled(x * (0.8 / np.sqrt((x.real**2 + x.imag**2).sum())), info.maxexp)
    # The largest entries lie just above the thresholds of Blue (1978), and the rest below.
    powers = {
        "blue-small": info.minexp // 2 + 1,
        "blue-big": (info.maxexp - info.nmant) // 2 + 1,
        # The squares are subnormal; or each is in range, and their sum is not.
        "root-least": (info.minexp - info.nmant) // 2 + 4,
        "root-most": info.maxexp // 2,
        "least": info.minexp + 1,
        "subnormal": info.minexp - info.nmant // 4,
    }
    return scaled(x, powers[scale])


@covering(
    "norms",
    ["norm"],
    structure=("dense", "negative", "constant", "rising", "sparse"),
    n=(7, 1, 2, 3, 4, 35, 131, 4099),
    shape=("vector", "square", "wide"),
    scale=(*SCALES, "brink", "subnormal"),
    allows=lambda row: row["shape"] == "vector" or row["n"] <= 131,
    ladders=grid(n=[2, 7, 131], scale=[*_EDGES, "least"])
    + grid(n=7, shape="tall", scale=["unit", *_EDGES])
    + grid(n=7, scale=_REACHES)
    + grid(structure="dominant", n=[2, 35], gap=[1e-2, 1e-4, 1e-5, 1e-6])
    + grid(structure="dominant", n=35, gap=[1e-2, 1e-5], scale=_EDGES)
    + grid(structure="whole-range", n=[2, 3, 35])
    + grid(structure="imaginary", n=[1, 7], scale=["unit", "huge", "tiny"])
    + grid(structure=["dense", "constant", "sparse"], n=70001, scale=["unit", "huge"]),
    further={"n": [1027]},
    reference_order=5000,
    poisoned=[0],
)
def norms(
    rng: Generator,
    dtype: Any,
    structure: str,
    n: int,
    shape: str,
    scale: str | float,
    gap: float = 0.0,
) -> tuple[Array] | None:
    """Each pattern, length and shape, at scales from the subnormal numbers to the largest."""
    if structure == "imaginary" and np.dtype(dtype).kind != "c":
        return None
    size = (n,) if shape == "vector" else dimensions(n, shape)
    x = _entries(rng, dtype, structure, int(np.prod(size)), gap)
    return (_at_scale(x, dtype, scale).reshape(size).astype(dtype),)


@family("normal-entries", tasks=["norm"], quick=grid(n=[131]), full=grid(n=[1_000_003]))
def normal_entries(rng: Generator, dtype: Any, n: int) -> tuple[Array]:
    """A vector of independent normal entries."""
    return (gaussian(rng, dtype, n),)
