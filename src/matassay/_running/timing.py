"""Timing rival implementations on one problem."""

import gc
import statistics
import sys
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from time import monotonic
from typing import NamedTuple

from .._core.outcomes import Outcome
from .._core.registry import Implementation
from .._core.task import Task
from . import threads
from .call import Call
from .pace import is_disturbed, pace

MOST_SAMPLES = 7
FEWEST_SAMPLES = 3
#: An implementation that has used this many seconds on a case stops at the fewest samples.
_BUDGET = 0.005
_MOST_TURNS, _BUDGET_TO_REPEAT = 2, 2.0
#: The processor time of other threads is counted at the kernel's ticks, this many seconds apart.
_TICK = 0.004
#: A call with this many page faults waited for fresh memory, as the first few do until the heap
#: has grown. Such samples are taken again, up to this many calls or seconds.
_FAULTS, _MOST_CALLS, _BUDGET_TO_SETTLE = 32, 16, 0.25


@dataclass(frozen=True)
class Timing:
    #: The median of the samples.
    seconds: float
    #: Their interquartile range.
    spread: float
    #: The machine of a cluster that took them.
    host: str = ""
    #: How many cores it kept busy, if that was more than it was allowed.
    cores: float | None = None
    #: The median of `pace` between its samples.
    pace: float | None = None


class Sample(NamedTuple):
    seconds: float
    processor_seconds: float
    page_faults: int


def time_rivals(
    rivals: Sequence[Implementation], problem: Task, before_call: Callable[[], None]
) -> list[tuple[Timing | None, Outcome]]:
    """Time one call of each function in turn, round after round, so that drift hits all alike.

    The first round warms up and is discarded. Inputs are copied outside the clock. Each
    time comes with the outcome of the last call, since that may differ from the one verified.
    If the machine was slower than usual, they are measured again, and the calmer turn counts.
    """
    turns: list[tuple[float, list[tuple[Timing | None, Outcome]]]] = []
    start = monotonic()
    while len(turns) < _MOST_TURNS:
        turns.append(_turn(rivals, problem, before_call))
        slowness, timed = turns[-1]
        if not all(timing for timing, _ in timed):
            return timed
        if not is_disturbed(slowness) or monotonic() - start > _BUDGET_TO_REPEAT:
            break
    calmest = min(turns, key=lambda turn: turn[0])[1]
    return [(timing, outcome) for (timing, _), (_, outcome) in zip(calmest, timed, strict=True)]


def _turn(
    rivals: Sequence[Implementation], problem: Task, before_call: Callable[[], None]
) -> tuple[float, list[tuple[Timing | None, Outcome]]]:
    paces = []
    samples: list[list[Sample]] = [[] for _ in rivals]
    latest: dict[int, Outcome] = {}
    collecting = gc.isenabled()
    gc.disable()
    try:
        for _ in range(1 + _MOST_CALLS):
            if len(latest) == len(rivals):
                break
            paces.append(min(pace(), pace()))
            for index, rival in enumerate(rivals):
                if index not in latest:
                    before_call()
                    if outcome := _sample(rival, problem, samples[index]):
                        latest[index] = outcome
    finally:
        if collecting:
            gc.enable()
    slowness = statistics.median(paces)
    return slowness, [
        (_summarize(_counted(times), slowness) if _has_enough(times) else None, latest[index])
        for index, times in enumerate(samples)
    ]


def _has_enough(times: list[Sample]) -> bool:
    spent = sum(sample.seconds for sample in times[1:])
    is_late = len(times) > _MOST_CALLS or spent > _BUDGET_TO_SETTLE
    return _suffice(_settled(times)) or (is_late and _suffice(times[1:]))


def _suffice(samples: list[Sample]) -> bool:
    taken, spent = len(samples), sum(sample.seconds for sample in samples)
    return taken >= MOST_SAMPLES or (taken >= FEWEST_SAMPLES and spent > _BUDGET)


def _settled(times: list[Sample]) -> list[Sample]:
    return [sample for sample in times[1:] if sample.page_faults < _FAULTS]


def _counted(times: list[Sample]) -> list[Sample]:
    """A function that takes fresh memory in most calls is charged for it."""
    return _settled(times) if _suffice(_settled(times)) else times[1:]


def _page_faults() -> int:
    if sys.platform == "win32":
        return 0
    import resource

    return resource.getrusage(resource.RUSAGE_SELF).ru_minflt


def _sample(rival: Implementation, problem: Task, times: list[Sample]) -> Outcome | None:
    """Adds to `times`. Returns the outcome if there will be no further call."""
    call = Call(rival, problem)
    faults = _page_faults()
    call.attempt()
    if not call.raised:
        times.append(Sample(call.seconds, call.processor_seconds, _page_faults() - faults))
    return call.outcome() if call.raised or _has_enough(times) else None


def _summarize(times: list[Sample], slowness: float) -> Timing:
    seconds, used, _ = zip(*times, strict=True)
    lower, median, upper = statistics.quantiles(seconds, n=4, method="inclusive")
    allowed = ((threads.limit or 1) + 0.3) * sum(seconds) + _TICK
    cores = round(sum(used) / sum(seconds), 1) if sum(used) > allowed else None
    return Timing(median, upper - lower, cores=cores, pace=slowness)
