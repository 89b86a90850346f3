"""What one call may take, and when to stop calling a function whose calls do not come back."""

import os
from collections import Counter
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import psutil

from .._core.outcomes import Lost
from .._core.verdicts import Result, Verdict

NOT_CALLED = Lost("not called", "not called, because too many earlier calls never came back")
#: A crash costs a tenth of a second; the other losses may cost minutes.
_CRASHES_IN_A_ROW = 30
_SLOW_IN_A_ROW, _SLOW_IN_ALL = 3, 10
_SLOW = ("timed out", "out of memory")
#: The causes of calls that never came back.
LOST = (*_SLOW, "crashed", NOT_CALLED.cause)


@dataclass(frozen=True)
class Limits:
    seconds: float | None = None
    #: Resident bytes, those of the processes that it starts included.
    memory: float | None = None

    def on_this_machine(self, neighbours: int = 1) -> "Limits":
        """With no memory given, that many calls at once share half of the machine's."""
        total = psutil.virtual_memory().total
        for name in ("memory.max", "memory/memory.limit_in_bytes"):
            with suppress(OSError, ValueError):
                total = min(total, int(Path("/sys/fs/cgroup", name).read_text()))
        return Limits(self.seconds, self.memory or total / 2 / neighbours)


def usable_cores() -> int:
    """No more than eight: each job loads every kernel, so further ones gain little."""
    usable = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(usable or 1, 8)


def holds_more_than(pid: int, limit: float, *, with_children: bool = False) -> bool:
    with suppress(psutil.Error):
        process = psutil.Process(pid)
        family = [process, *(process.children(recursive=True) if with_children else ())]
        if sum(member.memory_info().rss for member in family) > limit:
            # That counted pages shared with other processes. This is slower, and macOS denies it.
            with suppress(psutil.AccessDenied, AttributeError):
                return sum(member.memory_full_info().uss for member in family) > limit
            return True
    return False


def was_lost(result: Result) -> bool:
    """Whether its call never came back."""
    lost = result.cause in LOST
    return result.verdict is Verdict.ERROR and lost and not result.message.startswith("raised")


class CircuitBreaker:
    """Counts lost calls, and gives up on an implementation that has too many."""

    def __init__(self, given_up: Iterable[tuple[str, str]] = ()) -> None:
        #: Pairs of a task and an implementation's name.
        self.given_up = set(given_up)
        self._runs: dict[tuple[str, str], Counter[bool]] = {}
        self._slow: Counter[tuple[str, str]] = Counter()

    def note(self, key: tuple[str, str], cause: str | None) -> None:
        """Take in the next call, by the cause of its loss if it was lost."""
        slow = cause in _SLOW
        if not slow and cause != "crashed":
            self._runs.pop(key, None)
            return
        run = self._runs.setdefault(key, Counter())
        run[slow] += 1
        self._slow[key] += slow
        if (
            run[False] >= _CRASHES_IN_A_ROW
            or run[True] >= _SLOW_IN_A_ROW
            or self._slow[key] >= _SLOW_IN_ALL
        ):
            self.given_up.add(key)
