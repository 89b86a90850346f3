"""Factors on which a product kernel shows its tiles, its precision and its range."""

import math
from typing import Any

import numpy as np
from numpy.random import Generator

import matassay
from matassay._core.layouts import DENSE_LAYOUTS
from matassay.suites.functions._products import format_of
from matassay.suites.kit.arithmetic import Array, scaled
from matassay.suites.kit.drawing import gaussian, integers
from matassay.suites.matrices._designed import LADDER, covering
from matassay.suites.matrices._grids import grid

_EXACT = ("integers", "ones", "cancelling", "alternating", "one-large")
_STRUCTURES = (
    *("dense", *_EXACT, "one-in-column", "one-in-row", "one-signed", "negative", "constant"),
    *("scaled-lines", "scaled-inner", "graded", "outliers", "sparse", "triangular", "gram"),
    "nearly-real",
)
_LAYOUTS = (
    *DENSE_LAYOUTS,
    "padded",
    "row-major+column-major",
    "column-major+row-major",
    "padded+padded-columns",
)
_TELLING = ["integers", "one-in-column", "one-signed", "cancelling", "scaled-inner"]
_LADDERS = (
    # Past two tiles each way, with and without a ragged edge.
    grid(structure="integers", n=[129, 259], shape=["square", "tall", "wide"], inner=[129, 515])
    + grid(structure=["integers", "dense"], n=[16, 32, 64, 128, 256], inner=[16, 64, 128, 256])
    + grid(structure="integers", n=[7, 67], inner=[15, 17, 31, 33, 63, 65, 127, 255, 257, 513, 769])
    + grid(structure="integers", n=[7, 67], inner=[512, 1024, 1536, 2048, 2049, 3072, 4096])
    + grid(structure="integers", n=[300, 515], shape=["row", "column"], inner=[67, 1031])
    + grid(structure="integers", n=515, inner=[7, 128])
    # A kernel for whole tiles only must meet every kind of fault too.
    + grid(structure=list(_STRUCTURES), n=128, inner=[128, 1024])
    + grid(structure=_TELLING, n=128, inner=4096)
    + grid(structure=_TELLING, n=128, inner=256, scale=["tiny", "huge", "opposed", "reversed"])
    + grid(structure="integers", n=128, shape=["twice-as-tall", "twice-as-wide"], inner=384)
    + grid(structure="integers", n=128, inner=128, layout=list(_LAYOUTS[1:]))
    + grid(structure="integers", n=35, inner=131, layout=list(_LAYOUTS[1:]))
    # A shortcut may be taken wherever the structure nearly holds.
    + grid(structure=["gram", "triangular", "constant", "sparse"], n=[7, 64], blur=LADDER[:5:2])
    # Large inputs may take a faster and less accurate path.
    + grid(structure=["one-in-column", "scaled-lines", "nearly-real"], n=[256, 259], inner=0)
)


@covering(
    "products",
    ["matmul"],
    structure=_STRUCTURES,
    n=(7, 1, 2, 3, 4, 19, 35, 67, 131),
    shape=("square", "tall", "wide", "row", "column"),
    inner=(0, 1, 2, 35, 131, 1031, 4099),
    scale=("unit", "tiny", "huge", "opposed", "reversed"),
    layout=_LAYOUTS,
    ladders=_LADDERS,
    reference_order=259,
)
def products(
    rng: Generator,
    dtype: Any,
    structure: str,
    n: int,
    shape: str,
    inner: int,
    scale: str,
    blur: float = 0.0,
) -> tuple[Array, Array]:
    """Factors of every structure, shape, inner length and scale. An inner length of 0 means n.

    Integers, ones and the cancelling sums are exact in any order, so one lost term shows. One
    nonzero in a column shows operands that are rounded.
    """
    more = n + 1 + n // 3
    sides = {"tall": (more, n), "wide": (n, more), "row": (1, n), "column": (n, 1)}
    sides |= {"twice-as-tall": (2 * n, n), "twice-as-wide": (n, 2 * n)}
    m, n, k = *sides.get(shape, (n, n)), inner or n
    A, B = _factors(rng, dtype, structure, m, k, n)
    if blur:
        level = blur ** (format_of(dtype).bits / 53)
        A, B = (M + level * (abs(M) + (M == 0)) * gaussian(rng, dtype, *M.shape) for M in (A, B))
    return _at_scale(A, B, dtype, scale, structure)


@matassay.family(
    "gaussian-factors", tasks=["matmul"], quick=[{"n": 5}, {"n": 64}, {"n": 100}], full=[{"n": 512}]
)
def gaussian_factors(rng: Generator, dtype: Any, n: int) -> tuple[Array, Array]:
    """Two square matrices of normal entries."""
    return gaussian(rng, dtype, n, n), gaussian(rng, dtype, n, n)


def _factors(
    rng: Generator, dtype: Any, structure: str, m: int, k: int, n: int
) -> tuple[Array, Array]:
    if structure in _EXACT:
        return _exact_factors(rng, dtype, structure, m, k, n)
    A, B = gaussian(rng, dtype, m, k), gaussian(rng, dtype, k, n)
    reach = _reach(dtype)

    def powers(*shape: int) -> Array:
        return rng.integers(-reach, reach + 1, shape)

    match structure:
        case "one-in-column":
            return A, B * (np.arange(k)[:, None] == rng.integers(k, size=n))
        case "one-in-row":
            return A * (np.arange(k) == rng.integers(k, size=(m, 1))), B
        case "one-signed" | "negative":
            A, B = (rng.uniform(0.5, 1, M.shape) + 0.25j * abs(M.imag) for M in (A, B))
            A, B = (M if np.dtype(dtype).kind == "c" else M.real for M in (A, B))
            return A * (-1 if structure == "negative" else 1), B
        case "constant":
            return np.full((m, k), A[0, 0] / abs(A[0, 0]) / 3), np.full((k, n), 0.7 + 0 * B[0, 0])
        case "scaled-lines":
            return scaled(A, powers(m, 1) // 2), scaled(B, powers(1, n) // 2)
        case "scaled-inner":
            return scaled(A, (inner := powers(k))), scaled(B, -inner[:, None])
        case "graded":
            return scaled(A, powers(m, k) // 3), scaled(B, powers(k, n) // 3)
        case "outliers":
            A[rng.integers(m), rng.integers(k)] *= 2.0 ** min(reach, 40)
            B[:, rng.integers(n)] *= 2.0 ** -min(reach, 40)
        case "sparse":
            # Whole tiles vanish, but for a stray entry.
            A, B = (M * (_tiles(rng, M.shape) | (rng.random(M.shape) < 0.002)) for M in (A, B))
        case "triangular":
            return np.triu(A), np.tril(B)
        case "gram":
            B[:, : min(m, n)] = A[:n].conj().T
        case "nearly-real":
            for M in (A, B) if A.dtype.kind == "c" else ():
                M.imag *= 2.0 ** -(format_of(dtype).bits * 3 // 4)
    return A, B


def _exact_factors(
    rng: Generator, dtype: Any, structure: str, m: int, k: int, n: int
) -> tuple[Array, Array]:
    def nonzero(most: int, *shape: int) -> Array:
        M = integers(rng, dtype, -most, most - 1, *shape)
        return M + (M.real >= 0)

    if structure == "ones":
        return np.ones((m, k)), np.ones((k, n))
    if structure in ("integers", "one-large"):
        # An answer of 8 bits shows a lost term only if it is small.
        most = 3 if k < 64 else 2 if k < 300 else 1
        A, B = nonzero(most, m, k), nonzero(most, k, n)
        if structure == "one-large" and k > 2:
            A[:, [0, -1]], B[[0, -1]] = [256, -256], 64
        return A, B
    # The partial sums grow large, and the second half takes them back, but for a small rest.
    half = (k + 1) // 2
    A, B = integers(rng, dtype, 1, 15, m, half), integers(rng, dtype, 1, 15, half, n)
    turn = rng.permutation(half)
    A, B = np.hstack([A, -A[:, turn]]), np.vstack([B, B[turn]])
    A[:, half] += nonzero(1, m)
    if structure == "alternating":
        order = np.arange(2 * half).reshape(2, half).T.ravel()
        A, B = A[:, order], B[order]
    return A[:, :k], B[:k]


def _tiles(rng: Generator, shape: tuple[int, ...]) -> Array:
    side = 32 if min(shape) > 64 else 2
    kept = rng.random([-(-length // side) for length in shape]) < 0.5
    return np.kron(kept, np.ones((side, side), bool))[: shape[0], : shape[1]]


def _reach(dtype: Any) -> int:
    """The power of two by which entries may differ from 1, with room for a sum."""
    return int(math.log2(format_of(dtype).huge) * 0.4)


def _at_scale(A: Array, B: Array, dtype: Any, scale: str, structure: str) -> tuple[Array, Array]:
    """The product is near an end of the range, or else the factors are near opposite ends."""
    if scale == "unit":
        return A, B
    storage = format_of(dtype)
    top, bottom = math.frexp(storage.huge)[1], math.frexp(storage.tiny)[1]
    of_A, of_B = (math.frexp(abs(M).max())[1] for M in (A, B))
    if scale in ("opposed", "reversed"):
        power = int(0.7 * top) - (of_A if scale == "opposed" else of_B)
        power = power if scale == "opposed" else -power
        return scaled(A, power), scaled(B, -power)
    # Only integers are summed by BLAS, so that no last bit decides a power.
    size = of_A + of_B + len(B).bit_length() + (A.dtype.kind == "c")
    if scale == "huge" and storage.name == "float16" and structure in _EXACT:
        # The sums are wider than the answer, so they may pass its range on their way.
        size = math.frexp(abs(A @ B).max())[1]
    power = top - 2 - size if scale == "huge" else bottom + storage.bits // 2 + 2 - of_A - of_B
    return scaled(A, power // 2), scaled(B, power - power // 2)
