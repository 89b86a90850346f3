"""The suite ``speed``: ladders of sizes, which each implementation climbs while it is quick."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from importlib import import_module
from time import perf_counter

import numpy as np

from .._core.cases import Case
from .._core.halves import taken_by
from .._core.judging import Judge
from .._core.recipes import Recipe, resized
from .._core.registry import ALL_DTYPES, DTYPES, Family, Implementation, dtype_names
from .._core.task import Task
from .._core.verdicts import Result, Verdict
from .._discovery.selection import find_task
from .._discovery.suites import find_families
from .._reporting.standings import grouped
from .plan import Series

#: The sizes are the task's `benchmark_size` times these powers of two.
_POWERS = range(-3, 13)
#: A ladder may start at any of this many sizes.
_PROBES = 4
#: Making and judging one case may take this many times the budget of a call, or that many seconds.
_JUDGING, _LEAST_JUDGING = 60, 3.0
#: Past this size a full reference would take longer than all the calls.
_REFERENCE_SIZE = 100
_ORDER_OF_PRODUCT = 800
#: Growth by this factor from one size to the next comes from a change of algorithm, or from noise.
_LEAP = 20


@dataclass(frozen=True, slots=True)
class Rung(Series):
    """One case of a ladder."""

    #: The same for all rungs of a ladder.
    ladder: int = 0
    #: Which of the recipe's cases it is.
    variant: int = 0
    backward_only: bool = False

    def cases(self) -> list[Case]:
        chosen = self.recipe.cases()[self.variant : self.variant + 1]
        return [replace(case, backward_only=self.backward_only) for case in chosen]


@dataclass(frozen=True)
class _Ladder:
    family: Family
    #: Which of the family's resizable parameter sets it takes, and which case of that.
    row: int
    variant: int
    #: The least size at which the family has it.
    start: int

    def recipe(self, task: type[Task], size: int, dtype: str) -> Recipe:
        parameters = resized(self.family, [size])[self.row]
        return Recipe(task, self.family, parameters, dtype, is_resized=True)


def plan_ladders(
    implementations: Sequence[Implementation],
    families: Sequence[str] = (),
    sizes: Sequence[int] = (),
    dtypes: Iterable[str] = (),
) -> list[Rung]:
    """Without `dtypes`, each implementation runs in its first."""
    rungs: list[Rung] = []
    asked = dtype_names(dtypes)
    for name, own in grouped(implementations, lambda i: i.task).items():
        task = find_task(name)
        for dtype in taken_by(task, asked or ALL_DTYPES, insist=False):
            rivals = [i for i in own if asked or dtype == (i.dtypes or DTYPES)[0]]
            steps = sorted(sizes) or _sizes(task)
            found = _ladders(task, rivals, dtype, families, steps[:_PROBES])
            for ladder, climbers, is_hard in sorted(found, key=lambda own: own[2]):
                number = len(rungs)
                for size in steps[steps.index(ladder.start) :]:
                    lean = size > _REFERENCE_SIZE and _can_spare(task, climbers, is_hard)
                    recipe = ladder.recipe(task, size, dtype)
                    rungs.append(Rung(recipe, climbers, False, number, ladder.variant, lean))
    return rungs


def _can_spare(task: type[Task], rivals: Sequence[Implementation], is_hard: bool) -> bool:
    """Whether to do without references. A short one is cheap, but not on a hard family."""
    if is_hard:
        return bool(task.backward_claims)
    return not task._has_short_reference() and all(i.claim in task.backward_claims for i in rivals)


def _sizes(task: type[Task]) -> list[int]:
    # A grid of 2^k − 1 points stays one.
    size, less = task.benchmark_size, int((task.benchmark_size + 1).bit_count() == 1)
    return [n for power in _POWERS if (n := int((size + less) * 2.0**power) - less) > 1]


def _ladders(
    task: type[Task],
    rivals: Sequence[Implementation],
    dtype: str,
    named: Sequence[str],
    sizes: Sequence[int],
) -> Iterator[tuple[_Ladder, list[Implementation], bool]]:
    """The first well-behaved one that each rival accepts, and one of each hard family."""
    hard = import_module("matassay.suites").HARD_FAMILIES
    families = [f for f in find_families(task, named) if not f.design] if rivals else []
    leading = [*task.benchmark_families, *named]
    families.sort(key=lambda f: leading.index(f.name) if f.name in leading else len(leading))
    waiting = {i.key for i in rivals}
    for family in families:
        is_hard = family.name in hard
        is_due = is_hard or family.name in named
        candidates = _candidates(task, family, dtype, sizes, is_hard) if is_due or waiting else ()
        for ladder, judge in candidates:
            climbers = [i for i in rivals if not judge.reason_to_skip(i)]
            keys = {i.key for i in climbers}
            if keys and (is_due or (keys & waiting and not is_hard)):
                is_due = False
                waiting -= set() if is_hard else keys
                yield ladder, climbers, is_hard
            if not is_due and (is_hard or not waiting):
                break


def _candidates(
    task: type[Task], family: Family, dtype: str, sizes: Sequence[int], is_hard: bool
) -> Iterator[tuple[_Ladder, Judge]]:
    """Each with its first case. A family lists its hardest parameters last."""
    rows = range(len(resized(family, [1])))
    for row in reversed(rows) if is_hard else rows:
        for size in sizes:
            cases = _Ladder(family, row, 0, size).recipe(task, size, dtype).cases()
            yield from ((_Ladder(family, row, k, size), Judge(c)) for k, c in enumerate(cases))
            if cases:
                break


class Climb:
    """Who may go on to the next rung of each ladder."""

    def __init__(self, budget: float) -> None:
        self._budget, self._ladder = budget, -1

    def left_out(self, rung: Rung) -> set[str]:
        if rung.ladder != self._ladder:
            self._ladder, self._judging = rung.ladder, 0.0
            #: The last time of each that is still climbing.
            self._times = dict.fromkeys((i.name for i in rung.rivals), 0.0)
        return {i.name for i in rung.rivals} - self._times.keys()

    def note(self, results: Sequence[Result], judging: float) -> None:
        """`judging` is the time that verifying the rung took."""
        times = {r.implementation: r.seconds for r in results if r.seconds}
        # Two calls of each are part of it.
        judging = max(judging - 2 * sum(times.values()), 1e-3)
        allowed = max(_JUDGING * self._budget, _LEAST_JUDGING)
        # The first rung pays for imports and compilation, which say nothing of the next.
        is_affordable = not self._judging or _next(self._judging, judging, 4) < allowed
        # A size that a function's requirements rule out does not end its climb.
        passed_over = [r.implementation for r in results if r.verdict is Verdict.SKIPPED]
        self._times = {name: self._times[name] for name in passed_over if times} | {
            name: time
            for name, time in times.items()
            if _next(self._times[name], time, 2) <= self._budget
        }
        self._times = self._times if is_affordable else {}
        self._judging = judging


def _next(before: float, now: float, least: float) -> float:
    """It will grow as it last did, and at most as a cube. A leap is no trend."""
    growth = now / before if before else least
    return now * (min(max(growth, least), 8) if growth < _LEAP else 4)


def product_times(dtypes: Iterable[str]) -> dict[str, float]:
    """The seconds that NumPy's matrix product takes for each of its 2n³ operations."""
    found = {}
    for dtype in sorted(set(dtypes) & set(DTYPES)):
        A, times = np.ones((_ORDER_OF_PRODUCT,) * 2, dtype), []
        B, C = A.copy(), A.copy()
        for _ in range(5):
            start = perf_counter()
            np.matmul(A, B, out=C)
            times.append(perf_counter() - start)
        found[dtype] = min(times) / (2 * _ORDER_OF_PRODUCT**3)
    return found
