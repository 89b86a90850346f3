"""How fast the machine is just now. A busy neighbour or a lower clock slows every call alike."""

import platform
import statistics
import sys
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from itertools import count
from time import monotonic, perf_counter

from .._core.cache import fingerprint, read_entry, write_entry

#: A pace this much slower than usual marks a disturbed measurement.
_DISTURBED = 1.15
#: Timing is repeated until it has taken this many seconds, or been done that often.
_WINDOW, _MOST_PASSES = 2.0, 12
#: It goes on for this many seconds while the machine is slower than it lately has been.
_WINDOW_IF_DISTURBED, _RUNS_KEPT = 8.0, 5
_recent: deque[float] = deque(maxlen=200)


def pace() -> float:
    """The seconds of a fixed piece of work. It uses no library, whose version might change."""
    start = perf_counter()
    sorted(str(k * 7919 % 1009) for k in range(150))
    return perf_counter() - start


def is_disturbed(seconds: float) -> bool:
    """Beside the best quarter of the recent paces, which it joins."""
    _recent.append(seconds)
    return len(_recent) > 3 and seconds > _DISTURBED * statistics.quantiles(_recent)[0]


def passes(paces: Callable[[], Sequence[float]]) -> Iterator[int]:
    """Counts the passes of a run's timing. `paces` gives those of the best times so far."""
    host, start = fingerprint((platform.node(), sys.version)), monotonic()
    earlier = read_entry("paces", host, host) or []
    for done in count(1):
        yield done
        if not (own := paces()):
            return
        now, spent = statistics.median(own), monotonic() - start
        if earlier and now > _DISTURBED * min(earlier):
            is_over = spent > _WINDOW_IF_DISTURBED
        else:
            is_over = spent > _WINDOW or done >= _MOST_PASSES
        if is_over:
            write_entry("paces", host, host, [*earlier, now][-_RUNS_KEPT:])
            return
