"""Timing rivals side by side."""

import os
import statistics
import subprocess
import sys
import tracemalloc
from collections.abc import Callable
from dataclasses import dataclass
from time import perf_counter
from typing import Any


@dataclass(frozen=True)
class Comparison:
    what: str
    measured: str


def seconds(*functions: Callable[[], Any], rounds: int = 5, warm_up: bool = True) -> list[float]:
    """The median time of each function, called in turn."""
    samples: list[list[float]] = [[] for _ in functions]
    for _ in range(rounds + warm_up):
        for function, times in zip(functions, samples, strict=True):
            start = perf_counter()
            function()
            times.append(perf_counter() - start)
    return [statistics.median(times[warm_up:]) for times in samples]


def matassay(*words: str, **environment: str) -> str:
    """Run the command, which must succeed, and return what it prints."""
    command = [sys.executable, "-m", "matassay", *words]
    return subprocess.check_output(command, env=os.environ | environment, text=True)


def speedup(what: str, ours: float, peer: float) -> Comparison:
    measured = f"{peer / ours:.3g}× ({ours:.3g} s against {peer:.3g} s)"
    return Comparison(what, measured)


def within(what: str, ours: float, peer: float) -> Comparison:
    measured = f"{ours / peer:.3g}× the time ({ours:.3g} s against {peer:.3g} s)"
    return Comparison(what, measured)


def peak_bytes(call: Callable[[], Any]) -> int:
    """The most that one call allocates through Python and NumPy, after a first to warm up."""
    call()
    tracemalloc.start()
    try:
        call()
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


def duration(what: str, taken: float) -> Comparison:
    return Comparison(what, f"{taken:.2g} s" if taken < 10 else f"{taken:.0f} s")
