"""Fast Poisson solvers on the five-point problem, beside sine transforms and sparse LU."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

from ._measure import Comparison, peak_bytes, seconds, speedup, within

TITLE = "Poisson solvers"


def _call(name: str, n: int, lines: int | None = None) -> Callable[[], Any]:
    import numpy as np

    import matassay

    A = np.eye(n, k=-1) - 4 * np.eye(n) + np.eye(n, k=1)
    y = np.random.default_rng(0).standard_normal((lines or n, n))
    return partial(matassay.get("poisson", name), A, np.eye(n), y)


def comparisons() -> Iterator[Comparison]:
    fft = "matrix-decomposition-fft"
    ours, peer = seconds(_call(fft, 1023), _call("scipy-dstn", 1023), rounds=15)
    yield within(f"`{fft}`, 1023², against `dstn`", ours, peer)
    variants = ["buneman-1", "buneman-2"]
    *times, peer = seconds(*(_call(name, 511) for name in [*variants, "scipy-spsolve"]), rounds=3)
    for name, ours in zip(variants, times, strict=True):
        yield speedup(f"`{name}`, 511², against `spsolve`", ours, peer)
    for name in [fft, *variants]:
        # 511 × 637 is 10.05 times 127 × 255.
        growth = peak_bytes(_call(name, 637, 511)) / peak_bytes(_call(name, 255, 127))
        what = f"memory of `{name}` for ten times the unknowns"
        yield Comparison(what, f"{growth:.3g}×")
