"""The cost of one verdict on a large dense matrix."""

import tracemalloc
from collections.abc import Callable, Iterator
from dataclasses import replace
from time import process_time
from typing import Any

import numpy as np
import scipy.linalg

from matassay._api import case_of
from matassay._discovery.selection import select
from matassay._running.runner import verify
from matassay.suites.kit.facts import _facts_of

from ._measure import Comparison

TITLE = "Verdicts at large orders"
NOTE = (
    "One verdict, as `matassay.check` gives it, on a function that returns LAPACK's answer ready "
    "made. A is square, float64 and Gaussian: G + Gᵀ for `eigh`, and G Gᵀ + nI for `cholesky`. "
    "Nothing is cached, and no reference is computed, as by default at order 2000. Time is process "
    "time, the least of two, and a product is `A @ B` at the same order. Memory is the peak that "
    "`tracemalloc` sees, beyond the caller's own A and answer. Order 2000 has ten times the "
    "entries of order 632, and the work of each task grows 32-fold."
)

_SOLVERS: dict[str, Callable[..., Any]] = {
    "solve": np.linalg.solve,
    "lstsq": np.linalg.solve,
    "cholesky": np.linalg.cholesky,
    "lu": scipy.linalg.lu,
    "qr": np.linalg.qr,
    "eigh": np.linalg.eigh,
    "svd": np.linalg.svd,
}


def comparisons() -> Iterator[Comparison]:
    small, large = 632, 2000
    A, B = np.random.default_rng(0).standard_normal((2, large, large))
    for task in _SOLVERS:
        (few, less), (many, more) = _cost(task, small), _cost(task, large)
        products, copies = many / _least_time(lambda: A @ B), more / A.nbytes
        measured = (
            f"{products:.2g} products ({many:.2g} s) and {copies:.1f} copies of A; "
            f"{many / few:.0f}× the time and {more / less:.1f}× the memory of order {small}"
        )
        yield Comparison(f"`{task}` at order {large}", measured)


def _cost(task: str, n: int) -> tuple[float, int]:
    """The seconds and the bytes of one verdict."""
    args = _input(task, n)
    answer = _SOLVERS[task](*args)
    (ready,) = select([task], [lambda *_: answer])

    def judge() -> None:
        _facts_of.cache_clear()
        result = verify(replace(case_of(task, args, {}), backward_only=True), ready)
        assert result.verdict == "pass", result

    tracemalloc.start()
    try:
        judge()
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    return _least_time(judge), peak


def _input(task: str, n: int) -> tuple[Any, ...]:
    rng = np.random.default_rng(0)
    G = rng.standard_normal((n, n))
    if task in ("solve", "lstsq"):
        return G, rng.standard_normal(n)
    if task == "cholesky":
        return (G @ G.T + n * np.eye(n),)
    return (G + G.T if task == "eigh" else G,)


def _least_time(call: Callable[[], Any]) -> float:
    times = []
    for _ in range(2):
        start = process_time()
        call()
        times.append(process_time() - start)
    return min(times)
