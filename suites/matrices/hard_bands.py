"""Tridiagonal and bidiagonal matrices of the kinds that have broken library routines.

The first two families imitate matrices in the collection of Marques, Demmel, Vömel and Parlett
(2008), with entries of their own.
"""

from typing import Any

import numpy as np
from numpy.random import Generator

from matassay import family

from ..kit.arithmetic import Array, unit_roundoff
from ..kit.drawing import quarter_turns
from ._grids import grid


def _wild(rng: Generator, dtype: Any, count: int) -> Array:
    """Magnitudes spread at random over 27 decades, or over 12 in single precision."""
    reach = 45 if np.finfo(dtype).bits == 64 else 20
    return np.ldexp(rng.uniform(1, 2, count), rng.integers(-reach, reach, count))


@family(
    "hard-tridiagonal",
    properties={"symmetric", "tridiagonal"},
    tasks=("eigh", "eigvalsh", "svd", "svdvals"),
    quick=grid(n=[6, 30], kind="wild") + grid(n=[9, 31], kind="godunov"),
    full=grid(n=[20, 40], kind="wild", seed=[1, 2]) + grid(n=73, kind="godunov"),
    # LAPACK's stemr gives up on these.
    stress=grid(n=[12, 60], kind="wild"),
    sized=[],
)
def hard_tridiagonal(rng: Generator, dtype: Any, n: int, kind: str) -> tuple[Array]:
    """Entries of wildly different sizes in no order; or Godunov's type, with values 1 ± 4⁻ᵏ.

    The second is made of 2 x 2 blocks, which close in on a multiple eigenvalue.
    """
    if kind == "wild":
        d, e = _wild(rng, dtype, n), _wild(rng, dtype, n - 1)
    else:
        d, e = np.ones(n), np.zeros(n - 1)
        e[::2] = np.ldexp(1.0, -np.linspace(2, 60, n // 2).astype(int))
    return (quarter_turns(rng, dtype, np.diag(d) + np.diag(e, 1) + np.diag(e, -1)),)


@family(
    "hard-bidiagonal",
    properties={"bidiagonal", "full-rank"},
    tasks=("svd", "svdvals", "bidiagonalize"),
    quick=grid(n=[25, 26], kind="spike")
    + grid(n=[4, 12], kind="wild")
    + grid(n=6, kind="steep")
    + grid(n=[5, 20], kind="hidden"),
    full=grid(n=40, kind=["spike", "hidden"]) + grid(n=20, kind="wild", seed=[1, 2]),
    stress=grid(n=20, kind="steep") + grid(n=30, kind="wild"),
    sized=[],
)
def hard_bidiagonal(rng: Generator, dtype: Any, n: int, kind: str) -> Array | None:
    """Upper bidiagonal, with tiny singular values that the entries determine to full accuracy.

    A spike is two huge rows above a near identity, either side of order 25, where LAPACK turns
    to divide and conquer. Steep rows fall by 10⁻⁵ each. A hidden value shows in no entry.
    """
    if np.finfo(dtype).bits == 32 and kind in ("spike", "steep"):
        return None
    match kind:
        case "spike":
            noise = unit_roundoff(dtype) * rng.uniform(-6, 6, (2, n))
            d, e = rng.choice([-1, 1], n) * (1 + noise[0]), noise[1, 1:]
            d[:4] *= [30, 2e25, 0.99999, 0.7]
            e[:4] = rng.uniform(0.5, 1, 4) * [8e26, 8e9, 4e-3, 8e-14]
        case "wild":
            d, e = _wild(rng, dtype, n), _wild(rng, dtype, n - 1)
        case "steep":
            d = np.array([10.0 ** (-5 * k) for k in range(n)])
            e = d[:-1]
        case _:
            d, e = rng.uniform(0.05, 0.2, n), rng.uniform(1, 2, n - 1)
    return quarter_turns(rng, dtype, np.diag(d) + np.diag(e, 1))


@family(
    "balanced-bidiagonal",
    properties={"bidiagonal", "full-rank"},
    tasks=("svd", "svdvals"),
    quick=grid(n=[2, 8]),
    full=grid(n=[4, 30]),
    sized=[],
)
def balanced_bidiagonal(rng: Generator, dtype: Any, n: int) -> Array:
    """J with J Jᵀ the second difference matrix, whose spectrum is symmetric about its diagonal.

    A QR iteration that takes its shift from the last entry cannot choose a side, and stalls.
    """
    k = np.arange(n, 0.0, -1)
    J = np.diag(np.sqrt((k + 1) / k)) - np.diag(np.sqrt(k[1:] / (k[1:] + 1)), 1)
    return quarter_turns(rng, dtype, J)
