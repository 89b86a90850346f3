"""Matrices to take the exponential of."""

import math
from typing import Any

import numpy as np
from numpy.random import Generator

from matassay import family
from matassay.suites.kit.arithmetic import Array
from matassay.suites.kit.drawing import (
    gaussian,
    geometric,
    mirrored,
    product,
    quarter_turns,
    rotated,
)
from matassay.suites.matrices._designed import LADDER, covering, rung
from matassay.suites.matrices._grids import grid

_STRUCTURES = ("dense", "diagonal", "upper", "lower", "symmetric", "skew", "markov", "nilpotent")
#: Half an octave apart where methods change their degree, or the number of squarings.
_NORMS = [10.0**k for k in range(-10, -2)] + [
    float(f"{1.3 * 2 ** (k / 2):.3g}") for k in range(-18, 18)
]


def _room(dtype: Any) -> float:
    """A number whose exponential is a little short of overflow."""
    return float(round(np.finfo(dtype).maxexp * math.log(2)) - 8)


def _with_norm(A: Array, norm: float) -> Array:
    return A * (norm / (abs(A).sum(axis=0).max() or 1))


def _generator(rates: Array) -> Array:
    """Of a Markov chain: its rows sum to zero."""
    rates = rates - np.diag(rates.diagonal())
    return rates - np.diag(rates.sum(axis=1))


def _similar(rng: Generator, dtype: Any, T: Array, form: str) -> Array:
    if form != "dense":
        return quarter_turns(rng, dtype, T if form == "upper" else T.T)
    Q = rotated(rng, dtype, np.eye(len(T)))
    return product(product(Q, T), Q.conj().T)


def _structured(rng: Generator, dtype: Any, structure: str, n: int) -> Array:
    G = gaussian(rng, dtype, n, n)
    match structure:
        case "diagonal":
            return np.diag(G.diagonal())
        case "upper" | "nilpotent":
            return np.triu(G, int(structure == "nilpotent"))
        case "lower":
            return np.tril(G)
        case "symmetric":
            return mirrored(G)
        case "skew":
            return G - G.conj().T
        case "complex-symmetric":
            return G + G.T
        case "markov":
            return quarter_turns(rng, dtype, _generator(rng.uniform(0, 1, (n, n))))
        case "positive" | "negative":
            # The spectral radius is the 1-norm, so a series is cut off at its worst.
            P = rng.uniform(0.5, 1, (n, n)) + (structure == "negative") * 2 * n * np.eye(n)
            return quarter_turns(rng, dtype, P / P.sum(axis=0)) * (-1) ** (structure == "negative")
        case "blocks":
            return G * np.equal.outer(np.arange(n) % 2, np.arange(n) % 2)
        case "tridiagonal":
            return np.triu(np.tril(G, 1), -1)
    return G


@covering(
    "exponentials",
    ["expm"],
    structure=_STRUCTURES[:6],
    n=(7, 1, 2, 3, 4, 19, 67),
    norm=(3.0, 40.0, 1e-7, 0.1, 300.0),
    allows=lambda row: row["n"] > 1 or row["structure"] == "dense",
    ladders=grid(structure="positive", n=3, norm=_NORMS)
    + grid(structure="skew", n=2, norm=_NORMS[1::2])
    + grid(structure="skew", n=3, norm=[1e-5, 1e-3, 7.0])
    + grid(structure="negative", n=[1, 2, 7], norm=[5.0, 20.0, 60.0])
    + grid(structure=list(_STRUCTURES[6:]), n=[2, 3, 7, 19], norm=[3.0, 40.0])
    + grid(structure=["complex-symmetric", "blocks", "tridiagonal"], n=[4, 19])
    + grid(structure=list(_STRUCTURES[1:]), n=[3, 7], blur=1e-9)
    + grid(structure=["positive", "markov"], n=[19, 67], norm=[9.0, 60.0])
    + grid(structure=["dense", "upper", "symmetric"], n=131, norm=40.0),
    # Blocks are the business of the products within, and some libraries compile for each order.
    edges=(32,),
    further={"n": [131]},
    reference_order=20,
    poisoned=[0],
)
def exponentials(
    rng: Generator, dtype: Any, structure: str, n: int, norm: float, blur: float = 0.0
) -> tuple[Array]:
    """Each structure and order, with 1-norms from 1e-10 to hundreds."""
    may_grow = structure not in ("skew", "markov", "negative")
    A = _structured(rng, dtype, structure, n)
    A = _with_norm(A, min(norm, _room(dtype)) if may_grow else norm)
    return (A + rung(blur, dtype) * gaussian(rng, dtype, n, n) if blur else A,)


@family(
    "growth-rates",
    tasks=["expm"],
    quick=grid(n=[7], radius=[0.5, 4.0]),
    full=grid(n=[35, 100], radius=[0.5, 4.0, 30.0]),
    sized=grid(n=1, radius=4.0),
)
def growth_rates(rng: Generator, dtype: Any, n: int, radius: float) -> tuple[Array]:
    """Normal entries, scaled so that the spectrum fills a disc of about that radius."""
    return (gaussian(rng, dtype, n, n) * (radius / math.sqrt(n)),)


@family("cancelling-series", tasks=["expm"], quick=grid(t=[0.125, 0.5, 1.0, 2.0]), sized=[])
def cancelling_series(rng: Generator, dtype: Any, t: float) -> tuple[Array]:
    """t times the matrix of Moler and Van Loan (1978) on which the terms of Taylor's series cancel.

    Its eigenvalues are −1 and −17.
    """
    return (t * quarter_turns(rng, dtype, np.array([[-49.0, 24], [-64, 31]])),)


@family(
    "humps",
    tasks=["expm"],
    quick=grid(n=[2, 3, 7], form=["upper", "lower"], coupling=25.0)
    + grid(n=[2, 3], form="dense", coupling=8.0)
    + grid(n=2, form="upper", coupling=1e3),
    sized=[],
)
def humps(rng: Generator, dtype: Any, n: int, form: str, coupling: float) -> tuple[Array]:
    """Stable, but so far from normal that e^(tA) grows before it decays."""
    T = np.diag(-np.linspace(4, 9, n)) + coupling * np.eye(n, k=1)
    return (_similar(rng, dtype, T, form),)


@family(
    "confluent",
    tasks=["expm"],
    quick=grid(n=[2, 3], form=["upper", "dense"], centre=-1.0, gap=[*LADDER[::2], 0.0])
    + grid(n=2, form=["upper", "complex-pair"], centre=-9.0, gap=[1e-2, *LADDER])
    + grid(n=[4, 7], form=["lower", "dense"], centre=6.0, gap=[1e-6, 1e-11, 0.0]),
    sized=[],
)
def confluent(
    rng: Generator, dtype: Any, n: int, form: str, centre: float, gap: float
) -> tuple[Array]:
    """A Jordan block whose eigenvalues are moved `gap` apart: divided differences cancel."""
    T, gap = centre * np.eye(n) + np.eye(n, k=1), rung(gap, dtype)
    if form == "complex-pair":
        T[1, 0] = -(gap**2)
        return (quarter_turns(rng, dtype, T),)
    return (_similar(rng, dtype, T + np.diag(gap * np.arange(n)), form),)


@family(
    "overscaling",
    tasks=["expm"],
    quick=grid(n=[2, 4], coupling=[1e2, 1e4, 1e6]),
    full=grid(n=[2, 4], coupling=[1e8, 1e12]),
    sized=[],
)
def overscaling(rng: Generator, dtype: Any, n: int, coupling: float) -> tuple[Array]:
    """[[I, B], [0, −I]], whose square is I however large B is (Al-Mohy and Higham, 2009)."""
    A = np.diag(np.where(np.arange(n) < n // 2, 1.0, -1.0))
    A[: n // 2, n // 2 :] = rung(coupling, dtype)
    return (quarter_turns(rng, dtype, A),)


@family(
    "far-spectra",
    tasks=["expm"],
    quick=grid(n=1, form="upper", place=["top", "bottom", "below"])
    + grid(n=[2, 3, 7], form=["upper", "dense"], place=["top", "bottom", "below", "wide", "stiff"]),
    sized=[],
)
def far_spectra(rng: Generator, dtype: Any, n: int, form: str, place: str) -> tuple[Array]:
    """Exponentials near overflow, near underflow and past it, and with parts at both ends."""
    room, steps = _room(dtype), np.linspace(0, 1, n)
    values = {
        "top": room - 3 * steps,
        "bottom": 20 - room - 3 * steps,
        "below": -3 * room - 3 * steps,
        # Shifting by the mean eigenvalue makes these overflow.
        "wide": -1 - 5 * room * steps,
        "stiff": -geometric(0.5, rung(1e5, dtype), n),
    }[place]
    T = np.diag(values) + np.triu(rng.uniform(-1, 1, (n, n)), 1)
    return (_similar(rng, dtype, T, form),)
