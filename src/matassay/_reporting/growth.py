"""Time against size: the curves of a speed suite, their powers, and where they cross."""

import math
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from importlib import import_module
from itertools import combinations, pairwise
from typing import Any

import numpy as np

from .._core.verdicts import Result
from .standings import WORK, grouped

#: The power is fitted to this many of the largest sizes.
_FITTED = 3
#: A time is work if it is this many times the least, or that many seconds.
_OVERHEADS, _LONG = 2, 5e-3
#: Rivals within this factor of each other are level.
_LEVEL = 1.1
#: Among more rivals than this, only changes of the lead are told.
_FEW = 4


@dataclass(frozen=True)
class Curve:
    name: str
    #: Seconds by size, ascending.
    times: Mapping[int, float]
    #: Its rate at its largest size, as a share of the matrix product's.
    share: float | None

    def is_work(self, size: int) -> bool:
        """Whether the work at that size outweighs the call, which its least time bounds."""
        least = min(self.times.values())
        return self.times[size] >= max(WORK, min(_OVERHEADS * least, _LONG))

    @property
    def power(self) -> float | None:
        points = [point for point in self.times.items() if self.is_work(point[0])][-_FITTED:]
        if len(points) < 2:
            return None
        log_sizes, log_times = np.log(points).T
        return float(np.polyfit(log_sizes, log_times, 1)[0])


@dataclass(frozen=True)
class Chart:
    """The rivals on one ladder."""

    task: str
    title: str
    curves: Sequence[Curve]

    @property
    def sizes(self) -> list[int]:
        return sorted({size for curve in self.curves for size in curve.times})

    def crossings(self) -> list[str]:
        found = []
        for first, second in combinations(self.curves, 2):
            for size, winner, loser, before, after in _crossings(first, second):
                takes_lead = self._leader(after) is winner and self._leader(before) is loser
                if len(self.curves) <= _FEW or takes_lead:
                    found.append((size, f"{winner.name} overtakes {loser.name} near size {size}"))
        return [text for _, text in sorted(found)]

    def fastest(self) -> str:
        """At the largest size that rivals share, if the work there outweighs the call."""
        for size in reversed(self.sizes):
            if sum(size in curve.times for curve in self.curves) > 1:
                leader = self._leader(size)
                return f"{leader.name}, at size {size}" if leader.is_work(size) else ""
        return ""

    def _leader(self, size: int) -> Curve:
        return min(self.curves, key=lambda curve: curve.times.get(size, math.inf))


def charts(results: Sequence[Result], environment: Mapping[str, Any]) -> list[Chart]:
    """None unless the run was of the speed suite."""
    if "product" not in environment:
        return []
    found = []
    for (task, title), own in grouped(filter(lambda r: r.seconds, results), ladder_of).items():
        curves = []
        for name, rungs in grouped(own, lambda r: r.implementation).items():
            rungs.sort(key=lambda result: result.size or 0)
            times = {result.size or 0: result.seconds or 0.0 for result in rungs}
            curves.append(Curve(name, times, _share(rungs[-1], environment["product"])))
        curves.sort(key=lambda curve: (-max(curve.times), curve.times[max(curve.times)]))
        found.append(Chart(task, title, curves))
    return found


def ladder_of(result: Result) -> tuple[str, str]:
    """Its task, and its id without the sizes."""
    label = "/".join(result.case.split("/")[2:-1])
    label = re.sub(r"(^|-)[mn]\d+(?=-|$)", "", label).strip("-")
    if "m" in result.parameters and result.parameters.get("n"):
        ratio = result.parameters["m"] / result.parameters["n"]
        label = ("tall-" if ratio > 1 else "wide-" if ratio < 1 else "") + label
    return result.task, ", ".join(filter(None, [result.family, label.strip("-"), result.dtype]))


def _share(result: Result, product: Mapping[str, float]) -> float | None:
    """Only on a dense matrix: on another, a rival may do far less than the usual count."""
    suites = import_module("matassay.suites")
    count, n = suites.OPERATIONS.get(result.task), result.parameters.get("n")
    if not (count and n and result.family in suites.DENSE_FAMILIES and result.dtype in product):
        return None
    lengths = sorted([result.parameters.get("m", n), n], reverse=True)
    return float(count(*lengths) * product[result.dtype] / (result.seconds or math.inf))


def _crossings(first: Curve, second: Curve) -> Iterator[tuple[int, Curve, Curve, int, int]]:
    """The size, the winner, the loser, and the measured sizes before and after."""
    leads = [
        (size, math.log(second.times[size] / time))
        for size, time in first.times.items()
        if size in second.times
    ]
    clear = [lead for lead in leads if abs(lead[1]) > math.log(_LEVEL)]
    for (before, was), (after, now) in pairwise(clear):
        if was * now < 0:
            size = float(f"{before * (after / before) ** (was / (was - now)):.2g}")
            winner, loser = (first, second) if now > 0 else (second, first)
            yield round(size), winner, loser, before, after
