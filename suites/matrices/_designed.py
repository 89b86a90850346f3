"""Matrices described by the axes on which real code branches, and the families that cover those."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.random import Generator

import matassay
from matassay._core import registry
from matassay._core.design import Design, Row
from matassay._core.layouts import DENSE_LAYOUTS

from ..kit.arithmetic import Array, exponent, scaled
from ..kit.drawing import gaussian, geometric, integers, mirrored, product, rotated
from ._extremes import factor
from ._grids import Sets, grid
from ._variations import STRAYS, VARIATIONS, varied

#: The closed forms, and a ragged edge past each usual block size.
ORDERS = (7, 1, 2, 3, 4, 19, 35, 67, 131)
#: At and beside the block sizes. They fall, so that a workspace left unclean shows.
EDGES = (128, 65, 64, 33, 32, 17, 16, 15, 11, 8, 6, 5)
SHAPES = ("square", "tall", "wide", "many-rows", "many-columns")
SPECTRA = ("even", "spread", "ill", "close", "repeated", "deficient")
SCALES = ("unit", "tiny", "huge", "small", "large")
SIDES = ("vector", "one-column", "three-columns", "square-b")
#: Where a hidden tolerance may lie, in double precision. See `rung`.
LADDER = [1e-4, 1e-6, 1e-8, 1e-10, 1e-12, 1e-14]
#: Right sides on which a solver may branch.
SIDE_LADDER = grid(n=[2, 7, 35], side=["leading-zeros", "trailing-zeros", "zero-b", "tiny-b"])

#: The diagonals below and above the main one.
_BANDS = {
    "upper": (0, math.inf),
    "lower": (math.inf, 0),
    "bidiagonal": (0, 1),
    "tridiagonal": (1, 1),
    "banded": (2, 3),
    "hessenberg": (1, math.inf),
}
_SQUARE_ONLY = ("symmetric", "definite", "complex-symmetric", "reversed", "hollow", "arrow")
#: These have the spectrum that their pattern gives them.
_PATTERNS = ("reversed", "hollow", "arrow", "toeplitz")
_LEAST_ORDER = {"dense": 1, "banded": 5} | dict.fromkeys(
    ("bidiagonal", "tridiagonal", "hessenberg", "blocks", "arrow"), 3
)
_DEFINITE = (
    "dense",
    "diagonal",
    "tridiagonal",
    "banded",
    "blocks",
    "permuted",
    "arrow",
    "toeplitz",
)
STRUCTURES = {
    "general": ("dense", "diagonal", *_BANDS, "permuted", "blocks", *_SQUARE_ONLY[:5], "toeplitz"),
    "hermitian": (*_DEFINITE, "reversed", "hollow", "definite"),
    "definite": _DEFINITE,
}


def covering(
    name: str,
    tasks: Iterable[str],
    *,
    allows: Callable[[Row], bool] = lambda row: True,
    ladders: Sequence[Row] = (),
    further: Mapping[str, Sequence[Any]] | None = None,
    reference_order: int = 40,
    poisoned: Sequence[int] = (0, 1),
    free: Sequence[int] = (),
    layout: Sequence[str] = DENSE_LAYOUTS,
    edges: Sequence[int] = EDGES,
    **axes: Sequence[Any],
) -> Callable[[Any], Any]:
    """Register the family ``covering-NAME``, which meets every pair of values on `axes`.

    The function gets a value of each axis but the layout, and a ladder's own parameters. ``n`` is
    the order, and ``full`` adds 259 to orders that pass 128. Each argument gets the `VARIATIONS`
    if the task has ``axes``, and so refuses what is invalid, or if it is among the `free`.
    """
    if further is None:
        further = {"n": [259]} if max(axes["n"]) > 128 else {}
    plain = {name: values[0] for name, values in axes.items()}
    added = _triples(axes) + _edges(axes, ladders, edges) + _variations(axes)
    ladders = [*ladders, *(row for row in added if allows(plain | row))]
    design = Design(
        {**axes, "layout": layout},
        allows,
        further,
        ladders,
        reference_order,
        poisoned,
        varied,
        free,
    )

    def register(function: Any) -> Any:
        full_name = f"covering-{name}"
        matassay.family(full_name, tasks=tasks, sized=[])(function)
        registry.families[full_name] = replace(registry.families[full_name], suites=design)
        return function

    return register


def _triples(axes: Mapping[str, Sequence[Any]]) -> Sets:
    """Where three values often make a branch: in the closed forms, and past the block sizes."""

    def among(**wanted: Sequence[Any]) -> Sets:
        wanted = {k: own for k, own in wanted.items() if k in axes or "square" not in own}
        return grid(**{k: [v for v in own if v in axes.get(k, ())] for k, own in wanted.items()})

    structures = axes.get("structure", ())
    rows = among(n=[35], shape=SHAPES[:3], spectrum=SPECTRA[2:])
    # The tasks with many structures are those that everyone implements.
    if len(structures) >= 7:
        rows += among(n=[131], shape=SHAPES, spectrum=["ill", "deficient"])
        rows += among(structure=structures, n=[2, 3, 67], spectrum=["ill", "deficient"])
        rows += among(structure=structures, n=[2, 3], scale=["tiny", "huge"])
        rows += among(structure=structures, n=[67], shape=["tall", "wide"])
    return rows


def _edges(axes: Mapping[str, Sequence[Any]], ladders: Sequence[Row], edges: Sequence[int]) -> Sets:
    largest = max([*axes["n"], *(row.get("n", 0) for row in ladders)])
    return grid(n=[n for n in edges if n < largest and n not in axes["n"]])


def _variations(axes: Mapping[str, Sequence[Any]]) -> Sets:
    def of(base: Row, arguments: int, names: Sequence[str] = VARIATIONS) -> Sets:
        return [base | row for row in grid(argument=[*range(arguments)], vary=list(names))]

    shared = ("structure", "n", "shape", "spectrum", "scale", "sides")
    others = {name: own[1] for name, own in axes.items() if name not in shared and own[1:]}
    shapes = [shape for shape in axes.get("shape", ())[1:] if shape in SHAPES[:3]]
    rows = of({}, 4) + (of(others, 2) if others else [])
    if len(axes.get("structure", ())) >= 7:
        bases = [*grid(shape=shapes), {"n": 2, "shape": "tall"} if "tall" in shapes else {"n": 3}]
    else:
        bases = grid(shape=[shape for shape in shapes if shape == "square"])
    rows += [row for base in bases for row in of(base, 1)]
    for base in grid(structure=list(axes.get("structure", ())[1:])):
        rows += of(base, 1, (*STRAYS, "zero-first", "zero-inner", "zero-last", "negated"))
        # A test for a narrow band may apply only where that pays.
        if base["structure"] in ("diagonal", *_BANDS) and 35 in axes["n"]:
            rows += of(base | {"n": 35}, 1, STRAYS)
    return rows


def matrix_axes(kind: str, **changes: Any) -> dict[str, Any]:
    """The arguments of `covering` for `designed_matrix`. `allows` and `ladders` add to its own."""
    allows, ladders = changes.pop("allows", lambda row: True), changes.pop("ladders", [])
    axes = {"structure": STRUCTURES[kind], "n": ORDERS, "spectrum": SPECTRA, "scale": SCALES}
    axes |= changes
    nearly = [s for s in axes["structure"] if s not in ("dense", "hessenberg", *_PATTERNS)]
    gapped = [s for s in ("close", "ill") if s in axes["spectrum"]]
    rows = grid(structure=nearly, blur=LADDER[1:5:3])
    orders = [n for n in (2, 3, 67) if n in axes["n"]]
    rows += [
        r
        for r in grid(structure=nearly, n=orders, blur=1e-10)
        if makes_sense(r | {"spectrum": "even"})
    ]
    rows += grid(n=[n for n in (2, 3, 7) if n in axes["n"]], spectrum=gapped, gap=LADDER)
    plain = {name: values[0] for name, values in axes.items() if isinstance(values, Sequence)}
    return axes | {
        "allows": lambda row: makes_sense(row) and allows(row),
        "ladders": [row for row in rows if allows(plain | row)] + ladders,
    }


def makes_sense(row: Row) -> bool:
    structure, n, spectrum = row["structure"], row["n"], row["spectrum"]
    if structure in _SQUARE_ONLY and row.get("shape", "square") != "square":
        return False
    if spectrum != "even" and (structure in _PATTERNS or n == 1):
        return False
    return n >= _LEAST_ORDER.get(structure, 2)


def rung(value: float, dtype: Any) -> float:
    """What stands in `dtype` where `value` stands in double precision, between 1 and u."""
    return value ** (np.finfo(dtype).nmant / 52)


def dimensions(n: int, shape: str) -> tuple[int, int]:
    """n is the lesser."""
    extra = {"square": 0, "tall": 1 + n // 3, "wide": 1 + n // 3}.get(shape, 300)
    extra = 1100 if shape == "thousand-rows" else extra
    return (n, n + extra) if shape in ("wide", "many-columns") else (n + extra, n)


def spectrum_values(dtype: Any, n: int, spectrum: str, gap: float = 0.0) -> Array:
    """Descending from 1. `gap` is the distance of a close pair, or the least value if ill."""
    even = np.linspace(1, 0.25, n)
    match spectrum:
        case "spread":
            return geometric(1, rung(1e-6, dtype), n)
        case "ill":
            return np.append(even[:-1], rung(gap or 1e-11, dtype))
        case "dominant":
            return np.append(1, rung(gap, dtype) * even[1:])
        case "close":
            return np.append([1, 1 - rung(gap or 1e-8, dtype)], even[2:])
        case "repeated":
            return np.repeat(even[::2], 2)[:n]
    return even


def designed_matrix(
    rng: Generator,
    dtype: Any,
    kind: str,
    structure: str = "dense",
    n: int = 7,
    shape: str = "square",
    spectrum: str = "even",
    scale: str = "unit",
    blur: float = 0.0,
    gap: float = 0.0,
) -> Array:
    """A general, Hermitian or definite matrix, whose singular values are the `spectrum`.

    A deficient one has an exactly zero singular value. `blur` is the size of noise that spoils the
    structure, but not the kind.
    """
    size = dimensions(n, shape)
    if kind == "general" and structure in ("symmetric", "definite"):
        A = designed_matrix(rng, dtype, "hermitian", structure, n, spectrum=spectrum, gap=gap)
    elif spectrum == "deficient" and structure in ("dense", "symmetric", "definite"):
        A = _low_rank(
            rng, dtype, size, kind, definite=kind == "definite" or structure == "definite"
        )
    else:
        values = spectrum_values(dtype, n, spectrum, gap)
        build = _general if kind == "general" else _hermitian
        if kind == "hermitian" and structure != "definite":
            # One negative eigenvalue leaves most diagonals positive, which invites Cholesky.
            values[n // 2 :: n if structure == "symmetric" else 1] *= -1
        A = build(rng, dtype, structure, size, values)
        if spectrum == "deficient":
            A[n // 2] = A[:, n // 2] = 0
    if blur:
        noise = rung(blur, dtype) * gaussian(rng, dtype, *size)
        A = A + (noise if kind == "general" else mirrored(noise))
    return A * factor(dtype, scale)


def right_side(rng: Generator, dtype: Any, A: Array, side: str, sides: str = "vector") -> Array:
    """Of A's scale, unless it is "tiny-b". In "three-columns" one is zero, and one is small."""
    m, n = A.shape
    count = {"vector": 1, "one-column": 1, "three-columns": 3, "square-b": m}[sides]
    power = exponent(A)
    b = gaussian(rng, dtype, m, count)
    match side:
        case "consistent":
            b = product(scaled(A, -power), gaussian(rng, dtype, n, count))
        case "leading-zeros" | "trailing-zeros":
            b[: m // 2] = 0
            b = b if side == "leading-zeros" else b[::-1]
        case "zero-b" | "tiny-b":
            b *= factor(dtype, "small") * (side == "tiny-b")
    if count == 3:
        b *= [1, 0, 2.0**-20]
    return scaled(b[:, 0] if sides == "vector" else b, power)


def _general(rng: Generator, dtype: Any, structure: str, size: Any, values: Array) -> Array:
    n = len(values)
    phases = gaussian(rng, dtype, n)
    core = np.zeros(size, phases.dtype)
    np.fill_diagonal(core, rng.permutation(values) * phases / abs(phases))
    match structure:
        case "diagonal":
            return core
        case "permuted":
            return np.roll(core, 1, axis=0) if n == 2 else rng.permutation(core)
        case "reversed":
            return core[::-1] + rung(1e-10, dtype) * gaussian(rng, dtype, *size)
        case "hollow":
            return np.roll(core, 1, axis=0) + _hollow(gaussian(rng, dtype, *size)) / (16 * n**0.5)
        case "toeplitz":
            return _toeplitz(rng, dtype, size)
        case "blocks":
            for part in (np.s_[: n // 2, : n // 2], np.s_[n // 2 :, n // 2 :]):
                core[part] = rotated(rng, dtype, core[part])
            return core
        case "complex-symmetric":
            Q = rotated(rng, dtype, np.eye(n))
            A = product(Q * np.resize([1, -1], n) * values, Q.T)
            return np.tril(A) + np.tril(A, -1).T
    A = rotated(rng, dtype, core)
    return _reduced(A, *_BANDS[structure]) if structure in _BANDS else A


def _hermitian(rng: Generator, dtype: Any, structure: str, size: Any, values: Array) -> Array:
    n = len(values)
    A = np.diag(rng.permutation(values)) + 0 * gaussian(rng, dtype, 1)
    match structure:
        case "diagonal":
            return A
        case "reversed" | "hollow":
            return mirrored(np.tril(_general(rng, dtype, structure, size, values)))
        case "toeplitz":
            return mirrored(_toeplitz(rng, dtype, size))
        case "arrow":
            A[-1, :-1] = gaussian(rng, dtype, n - 1) / (12 * n**0.5)
            return mirrored(A)
        case "blocks" | "permuted":
            for part in (np.s_[: n // 2, : n // 2], np.s_[n // 2 :, n // 2 :]):
                A[part] = rotated(rng, dtype, A[part], similar=True)
            order = rng.permutation(n) if structure == "permuted" else np.arange(n)
            return A[np.ix_(order, order)]
    A = rotated(rng, dtype, A, similar=True)
    if structure in _BANDS:
        width = int(_BANDS[structure][0])
        for k in range(n - width - 1):
            v = _reflect(A[k + width :, k:])
            A[k:, k + width :] -= np.multiply.outer((A[k:, k + width :] * v).sum(axis=1), v.conj())
        A = mirrored(np.triu(A, -width))
    return A


def _reduced(A: Array, lower: float, upper: float) -> Array:
    """With the same singular values, and that many diagonals below and above the main one."""
    for k in range(max(A.shape)):
        # Rows first where there is no upper band, since reflecting columns would refill them.
        for M, width in ((A, lower), (A.T, upper)):
            if k + width < len(M) - 1 and k < M.shape[1]:
                _reflect(M[k + int(width) :, k:])
                M[k + int(width) + 1 :, k] = 0
    return A


def _reflect(M: Array) -> Array:
    """Reflect the rows in place, onto the first in the first column. Returns v of I − v vᴴ."""
    v = M[:, 0].copy()
    v[0] += (v[0] / abs(v[0]) if v[0] else 1) * math.sqrt((v.real**2 + v.imag**2).sum())
    v /= math.sqrt((v.real**2 + v.imag**2).sum() / 2) or 1
    M -= np.multiply.outer(v, (v.conj()[:, None] * M).sum(axis=0))
    return v


def _low_rank(rng: Generator, dtype: Any, size: Any, kind: str, *, definite: bool) -> Array:
    rank = min(size) * 2 // 3
    left, right = (integers(rng, dtype, -3, 3, n, rank) + 7 * np.eye(n, rank) for n in size)
    if kind != "general":
        right = left * (1 if definite else np.resize([1, -1], rank))
    return product(left, right.conj().T) / 64


def _toeplitz(rng: Generator, dtype: Any, size: Any) -> Array:
    """Small integers, with many ties among them, under a dominant diagonal."""
    offsets = np.subtract.outer(*map(np.arange, size))
    diagonals = integers(rng, dtype, -1, 1, sum(size))
    diagonals[[1, -1]], diagonals[0] = (1, -1), 3 * min(size)
    return diagonals[offsets]


def _hollow(A: Array) -> Array:
    return A - np.diag(A.diagonal())
