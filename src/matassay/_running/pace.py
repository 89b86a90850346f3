"""How fast the machine is just now. A busy neighbour or a lower clock slows every call alike."""

import statistics
from collections import deque
from time import perf_counter

#: A pace this much slower than usual marks a disturbed measurement.
_DISTURBED = 1.15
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
