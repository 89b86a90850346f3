"""Timing rival implementations on one problem."""

import gc
import statistics
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from time import perf_counter
from typing import Any

from mpmath import mp

from ._calling import Raised, contained, fresh_input, raised
from ._registry import Implementation
from ._task import Task

MOST_SAMPLES = 7
FEWEST_SAMPLES = 3
#: An implementation that has used this many seconds on a case stops at the fewest samples.
_BUDGET = 0.005


@dataclass(frozen=True)
class Timing:
    #: The median of the samples.
    seconds: float
    #: Their interquartile range.
    spread: float
    #: The machine of a cluster that took them.
    host: str = ""


def time_rivals(
    rivals: Sequence[Implementation], problem: Task, before_call: Callable[[], None]
) -> list[Timing | Raised]:
    """Time one call of each function in turn, round after round, so that drift hits all alike.

    The first round warms up and is discarded. Inputs are copied outside the clock.
    """
    samples: list[list[float]] = [[] for _ in rivals]
    failures: dict[int, Raised] = {}
    collecting, precision = gc.isenabled(), mp.prec
    gc.disable()
    try:
        with contained():
            for completed in range(-1, MOST_SAMPLES):
                for index, rival in enumerate(rivals):
                    enough = completed >= FEWEST_SAMPLES and sum(samples[index][1:]) > _BUDGET
                    if enough or index in failures:
                        continue
                    before_call()
                    mp.prec = rival.precision or precision
                    try:
                        samples[index].append(_time_call(rival.function, problem))
                    except BaseException as error:
                        failures[index] = raised(error)
    finally:
        if collecting:
            gc.enable()
    return [failures.get(index) or _summarize(times[1:]) for index, times in enumerate(samples)]


def _time_call(function: Callable[..., Any], problem: Task) -> float:
    args, options = fresh_input(problem)
    start = perf_counter()
    function(*args, **options)
    return perf_counter() - start


def _summarize(times: list[float]) -> Timing:
    lower, median, upper = statistics.quantiles(times, n=4, method="inclusive")
    return Timing(median, upper - lower)
