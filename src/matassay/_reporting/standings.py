"""What a set of results says: how each implementation stands, and why some failed."""

import math
import statistics
from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass
from typing import TypeVar

import ml_dtypes

from .._core.registry import DTYPES, HALVES, tasks
from .._core.verdicts import Result, Verdict

#: In a call that takes less than this many seconds, the overhead rivals the work.
WORK = 1e-4
#: So it does in one that takes less than this many times as long as a call at a tiny size.
_OVERHEADS, _TINY = 3, 8

Item = TypeVar("Item")
Key = TypeVar("Key", bound=Hashable)


def grouped(items: Iterable[Item], key: Callable[[Item], Key]) -> dict[Key, list[Item]]:
    groups = defaultdict(list)
    for item in items:
        groups[key(item)].append(item)
    return dict(groups)


@dataclass(frozen=True)
class Standing:
    """One implementation on one task. Digits and times are those of the task's main dtype."""

    name: str
    claim: str
    results: Sequence[Result]
    counts: Counter[Verdict]
    median_digits: float | None
    worst_digits: float | None
    #: The digits by which it trails the best answer, on average over its own cases.
    shortfall: float | None
    #: Its time on a typical case, and that against the fastest implementation's.
    seconds: float | None
    slowdown: float | None
    #: The sizes of the cases behind the task's times, and whether their work outweighs the call.
    sizes: tuple[int, ...] = ()
    is_work: bool = False

    @property
    def sound(self) -> bool:
        """Whether it passed something and failed nothing, not even as declared."""
        failed = sum(self.counts[v] for v in (Verdict.FAIL, Verdict.ERROR, Verdict.KNOWN))
        return self.counts[Verdict.PASS] > 0 and not failed


def main_dtype(results: Iterable[Result]) -> str:
    present = {result.dtype for result in results}
    return next((dtype for dtype in DTYPES if dtype in present), min(present))


def roundoff_of(dtype: str) -> float:
    """Integers are judged in double precision."""
    return float(ml_dtypes.finfo(dtype if dtype in DTYPES + HALVES else float).eps) / 2


def standings(results: Sequence[Result]) -> list[Standing]:
    """For the results of one task.

    Implementations are timed on different cases, so each is compared case by case with the
    best time on that case, and the geometric mean of those ratios scales a typical time. Cases
    that are mostly overhead count only if there are no others.
    """
    dtype = main_dtype(results)
    timed = [result for result in results if result.dtype == dtype and result.seconds]
    best = {
        case: min(r.seconds or math.inf for r in rivals)
        for case, rivals in grouped(timed, lambda r: r.case).items()
    }
    largest = {r.implementation: r.seconds for r in sorted(timed, key=lambda r: r.size or 0)}
    tiny = [best[result.case] for result in timed if (result.size or 0) <= _TINY]
    least = max(WORK, _OVERHEADS * statistics.median(tiny or [0]))
    if work := [result for result in timed if best[result.case] >= least]:
        timed, best = work, {result.case: best[result.case] for result in work}
    sizes = tuple(sorted({result.size or 0 for result in timed}))
    ratios = {
        name: statistics.geometric_mean((r.seconds or 0) / best[r.case] for r in own)
        for name, own in grouped(timed, lambda r: r.implementation).items()
    }
    typical = statistics.geometric_mean(best.values()) if best else 0.0
    measured = [r for r in results if r.dtype == dtype and r.digits is not None]
    most_digits = {
        case: max(r.digits or 0 for r in rivals)
        for case, rivals in grouped(measured, lambda r: r.case).items()
    }
    shortfalls = {
        name: statistics.fmean(most_digits[r.case] - (r.digits or 0) for r in own)
        for name, own in grouped(measured, lambda r: r.implementation).items()
    }
    # One case is the very problem that was asked about, however small.
    is_work = bool(work) or len({result.case for result in results}) == 1
    table = []
    for name, own in grouped(results, lambda r: r.implementation).items():
        digits = [r.digits for r in own if r.dtype == dtype and r.digits is not None]
        table.append(
            Standing(
                name,
                own[0].claim,
                own,
                Counter(result.verdict for result in own),
                statistics.median(digits) if digits else None,
                min(digits, default=None),
                shortfalls.get(name),
                ratios[name] * typical if name in ratios else largest.get(name),
                ratios[name] / min(ratios.values()) if name in ratios else None,
                sizes,
                is_work,
            )
        )
    return table


def most_accurate(table: Iterable[Standing]) -> Standing | None:
    measured = [s for s in table if s.sound and s.shortfall is not None]
    return min(measured, key=lambda s: s.shortfall or 0, default=None)


def fastest_sound(table: Iterable[Standing]) -> Standing | None:
    return min(
        (s for s in table if s.sound and s.slowdown and s.is_work),
        key=lambda s: s.seconds or 0,
        default=None,
    )


def scope_of_times(table: Sequence[Standing]) -> str:
    """A sentence on the sizes at which they hold. Empty if nothing was timed."""
    if not (table and (sizes := table[0].sizes)):
        return ""
    where = f"size {sizes[0]}" if len(sizes) == 1 else f"sizes {sizes[0]} to {sizes[-1]}"
    if table[0].is_work:
        return f"Times hold at {where}. For other sizes, use --suite speed."
    return f"At {where} the times are mostly call overhead. To find the fastest, use --suite speed."


@dataclass(frozen=True)
class Cause:
    """The failures of one implementation that have the same cause."""

    results: Sequence[Result]

    @property
    def example(self) -> Result:
        """The smallest clear-cut case: the easiest to debug."""

        def rank(result: Result) -> tuple[bool, bool, int]:
            marginal = result.worst_check is not None and result.worst_check.severity < 10
            return result.dtype != DTYPES[0], marginal, result.size or 0

        return min(self.results, key=rank)

    @property
    def where(self) -> str:
        """The families with the most failures."""
        names = [name for name, _ in Counter(r.family for r in self.results).most_common()]
        return ", ".join(names[:4]) + (f" and {len(names) - 4} more" if names[4:] else "")


def causes(results: Iterable[Result]) -> list[Cause]:
    groups = grouped((r for r in results if r.verdict.broken), lambda r: r.cause)
    return sorted(map(Cause, groups.values()), key=lambda cause: -len(cause.results))


def condition_in_words(result: Result) -> str:
    """Empty if it has none. That of a singular matrix leaves out its zero singular values."""
    if result.condition is None:
        return ""
    detected = tasks[result.task].properties if result.task in tasks else {}
    if "full-rank" in detected and "full-rank" not in result.properties:
        return f"rank-deficient, with condition {result.condition:.1e} on its range"
    return f"condition {result.condition:.1e}"
