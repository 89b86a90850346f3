"""Matrices with a prescribed spectrum, hidden by random rotations."""

from typing import Any

import numpy as np
from numpy.random import Generator

from matassay import family

from ..kit.arithmetic import Array, unit_roundoff
from ..kit.drawing import geometric, rotated
from ._grids import grid

#: The last is 0.1/u in float64, as 1.6e6 is in float32.
_LADDER = [2.0, 1e3, 1e5, 1.6e6, 1e9, 1e12, 9e14]
_SPECTRA = ["even", "geometric", "one-small", "one-large", "clustered", "repeated"]


def _spectrum(name: str, n: int, cond: float) -> Array:
    """n descending values from 1 to 1/cond."""
    index, least = np.arange(n), 1 / cond
    match name:
        case "geometric":
            return geometric(1, least, n)
        case "even":
            return least + (1 - least) * index[::-1] / max(n - 1, 1)
        case "one-small":
            return np.where(index < n - 1, 1, least)
        case "one-large":
            return np.where(index < 1, 1, least)
        case "repeated":
            return geometric(1, least, 3)[3 * index // n]
        case "clustered":
            # Within each of three groups, relative gaps from 1e-3 down to rounding.
            gaps = np.array([10.0 ** -(3 + 2 * (k % 7)) for k in range(n)])
            return np.sort(geometric(1, least, 3)[3 * index // n] * (1 + gaps))[::-1]
    raise ValueError(f"no spectrum is called {name!r}")


def _beyond(dtype: Any, cond: float) -> bool:
    return cond > 0.1 / unit_roundoff(dtype)


@family(
    "ill-conditioned",
    properties={"full-rank"},
    quick=grid(shape=[(7, 7), (11, 5)], spectrum="geometric", cond=_LADDER)
    + grid(shape=[(2, 2), (3, 3), (3, 2), (2, 3)], spectrum="one-small", cond=[1e4, 1e10, 1.2e13])
    + grid(shape=(5, 11), spectrum="geometric", cond=[1e3, 1e8, 1e12])
    + grid(shape=(12, 12), spectrum=_SPECTRA, cond=[1e3, 1e11])
    + grid(shape=(15, 8), spectrum=["clustered", "repeated"], cond=2.0)
    + grid(shape=[(25, 25), (26, 26), (45, 32)], spectrum="geometric", cond=1e10)
    + grid(shape=[(60, 4), (4, 60)], spectrum="geometric", cond=1e6)
    + grid(shape=(70, 70), spectrum="geometric", cond=1e10),
    full=grid(shape=[(20, 20), (30, 14), (14, 30)], spectrum=_SPECTRA, cond=[1e5, 1e9, 9e14])
    + grid(shape=[(80, 80), (120, 60)], spectrum=["geometric", "clustered"], cond=[1e4, 1e12]),
    sized=grid(shape=(1, 1), spectrum="geometric", cond=[1e4, 1e8]),
)
def ill_conditioned(
    rng: Generator, dtype: Any, m: int, n: int, spectrum: str, cond: float
) -> Array | None:
    """U Σ Vᴴ with prescribed singular values, for κ from 2 to 0.1/u."""
    if _beyond(dtype, cond):
        return None
    S = np.zeros((m, n))
    np.fill_diagonal(S, _spectrum(spectrum, min(m, n), cond))
    return rotated(rng, dtype, S)


@family(
    "symmetric-spectrum",
    properties={"symmetric"},
    tasks=("solve", "eigh", "eigvalsh", "svd"),
    quick=grid(n=8, spectrum="geometric", signs="positive", cond=_LADDER)
    + grid(n=[2, 3], spectrum="one-small", signs=["positive", "mixed"], cond=[1e4, 1e13])
    + grid(n=13, spectrum=_SPECTRA, signs="mixed", cond=[2.0, 1e9])
    + grid(n=10, spectrum=["clustered", "repeated"], signs=["positive", "paired"], cond=10.0)
    + grid(n=6, spectrum="even", signs=["negative", "paired"], cond=1e3)
    + grid(n=[25, 40], spectrum=["geometric", "clustered"], signs="positive", cond=1e5),
    full=grid(n=20, spectrum=_SPECTRA, signs=["positive", "mixed"], cond=[1e5, 1e9, 9e14])
    + grid(n=80, spectrum=["geometric", "clustered"], signs="mixed", cond=[1e4, 1e12]),
    sized=grid(n=1, spectrum="geometric", signs=["positive", "mixed"], cond=1e4),
)
def symmetric_spectrum(
    rng: Generator, dtype: Any, n: int, spectrum: str, signs: str, cond: float
) -> Array | None:
    """Q Λ Qᴴ with prescribed eigenvalues: of one sign, of mixed signs, or in pairs ±λ."""
    if _beyond(dtype, cond):
        return None
    values = _spectrum(spectrum, n, cond)
    if signs == "paired":
        values = np.repeat(values[::2], 2)[:n]
    if signs != "positive":
        values = values * (-1 if signs == "negative" else np.resize([-1, 1], n))
    return rotated(rng, dtype, np.diag(values), similar=True)


@family(
    "close-pair",
    properties={"symmetric"},
    tasks=("eigh", "eigvalsh", "svd"),
    quick=grid(n=[2, 4], gap=[1e-4, 1e-7, 1e-10, 1e-13]),
    full=grid(n=[3, 30], gap=[1e-6, 1e-9, 1e-12, 1e-15]),
)
def close_pair(rng: Generator, dtype: Any, n: int, gap: float) -> Array:
    """Two eigenvalues a given gap apart, which a tolerance for "equal" gets wrong."""
    values = np.concatenate([[1 + gap], np.arange(1.0, n)])
    return rotated(rng, dtype, np.diag(values), similar=True)
