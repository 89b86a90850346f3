"""What a baseline holds for one function, and what it objects to."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple, Self

from ..._core.verdicts import Check, Result, Verdict
from ..standings import grouped
from .inputs import Inputs

#: How the cause of an accepted failure begins.
ACCEPTED = "in the baseline: "
#: Where a check fails already, rounding alone can take another case this far past its limit.
_MARGINAL = 30
#: A check that passes within this factor of its limit may fail after a change of rounding.
_NEAR = 3
#: The growth of the worst error that is put down to rounding, among few cases and among many.
_GROWTH_OF_FEW, _GROWTH_OF_MANY, _MANY = 100, 20, 8
#: The suite `full` has up to this many times the cases of `quick`.
_MOST_SCALE = 5

#: A task, an implementation's name and a dtype.
Subject = tuple[str, str, str]
#: What is counted: a kind of failure and a class of inputs as text, either of which may be empty.
Mark = tuple[str, str]
CASES: Mark = ("", "")
UNJUDGED: Mark = ("", "unjudged")


class Entry(NamedTuple):
    cases: int
    #: The largest ratio. It is infinite for a failure that has no size, such as a crash.
    worst: float = math.inf
    #: Of the failing cases, in a class of ordinary inputs.
    sizes: frozenset[int] = frozenset()


@dataclass
class Record:
    cases: int = 0
    #: Those that were skipped, inconclusive or declared as known.
    unjudged: int = 0
    #: For each kind of failure: a check, or the cause of an error.
    failures: dict[str, dict[Inputs, Entry]] = field(default_factory=dict)
    #: The worst ratio of each check that nearly failed.
    near: dict[str, float] = field(default_factory=dict)

    @classmethod
    def of(cls, results: Sequence[Result]) -> Self:
        record = cls(len(results), sum(map(_is_unjudged, results)))
        found = ((fault, result) for result in results for fault in faults_of(result))
        for (kind, inputs), own in grouped(found, lambda p: (p[0].name, Inputs.of(p[1]))).items():
            sizes = frozenset(r.size or 0 for _, r in own if inputs.family)
            worst = max(fault.ratio for fault, _ in own)
            record.failures.setdefault(kind, {})[inputs] = Entry(len(own), worst, sizes)
        for check in (c for r in results if r.verdict is Verdict.PASS for c in r.checks):
            if check.severity * _NEAR > 1 and check.name not in record.failures:
                record.near[check.name] = max(check.ratio, record.near.get(check.name, 0))
        return record

    def objection(self, result: Result) -> str:
        """Why this failure is worse than those on record. Empty if it is not."""
        faults = faults_of(result)
        # In an answer that is wrong on record, the other checks come and go with rounding.
        if any(fault.name in self.failures and fault.severity >= _MARGINAL for fault in faults):
            faults = [fault for fault in faults if fault.severity >= _MARGINAL]
        return next(filter(None, (self._objection(fault, result) for fault in faults)), "")

    def _objection(self, fault: Check, result: Result) -> str:
        if fault.name not in self.failures:
            is_near = fault.ratio < 10 * self.near.get(fault.name, 0)
            return "" if is_near else f"a new kind of failure ({fault.name})"
        if fault.severity < _MARGINAL:
            return ""
        inputs = Inputs.of(result)
        alike = [
            entry
            for other, entry in self.failures[fault.name].items()
            if inputs.is_as_hard_as(other)
            and (not other.family or (result.size or 0) in entry.sizes)
        ]
        if not alike:
            size = f", size {result.size}" if inputs.family else ""
            return f"a failure on a new kind of input ({inputs}{size})"
        growth = _GROWTH_OF_MANY if sum(e.cases for e in alike) >= _MANY else _GROWTH_OF_FEW
        if fault.ratio > growth * (worst := max(entry.worst for entry in alike)):
            return f"a much larger error (the worst on such inputs was {worst:.2g})"
        return ""

    def excesses(self, counts: Counter[Mark]) -> Iterator[tuple[Mark, str]]:
        """The counts of `marks_of` that have grown by more than rounding explains."""
        # A larger suite has more of everything.
        scale = min(max(1.0, counts[CASES] / max(self.cases, 1)), _MOST_SCALE)
        for (kind, where), count in counts.items():
            entries = self.failures.get(kind, {})
            if (kind, where) == UNJUDGED:
                before, what = self.unjudged, "are skipped, inconclusive or known"
                most = 1.05 * scale * before + min(10, 1 + self.cases / 50)
            elif not where:
                before, what = sum(entry.cases for entry in entries.values()), f"fail by {kind}"
                most = 1.5 * scale * before + 10 if kind else math.inf
            else:
                before = entries.get(Inputs.parse(where), Entry(0)).cases
                what, most = f"fail by {kind} ({where})", drift(scale * before)
            if count > most:
                yield (kind, where), f"{count} cases {what}, where {before} did"

    def unneeded(self, results: Sequence[Result]) -> Iterator[str]:
        """The entries for inputs on which nothing comes near failing any more."""
        if len(results) < self.cases:
            return
        close = {(f.name, Inputs.of(r)) for r in results for f in faults_of(r)}
        close |= {(c.name, Inputs.of(r)) for r in results for c in r.checks if c.severity > 0.1}
        for kind, entries in self.failures.items():
            gone = [str(inputs) for inputs in entries if (kind, inputs) not in close]
            if gone:
                yield kind if len(gone) == len(entries) else f"{kind} ({'; '.join(sorted(gone))})"


def drift(count: float) -> float:
    """How far rounding can raise a number of failures."""
    return count + 2 + 1.5 * math.sqrt(count)


def subject_of(result: Result) -> Subject:
    return result.task, result.implementation, result.dtype


def faults_of(result: Result) -> list[Check]:
    """Its failed checks; or its cause, as a check that has failed outright."""
    if not result.verdict.broken:
        return []
    failed = [check for check in result.checks if not check.passed]
    return [replace(c, ratio=math.inf) if math.isnan(c.ratio) else c for c in failed] or [
        Check(result.cause or result.verdict.value, math.inf)
    ]


def marks_of(result: Result) -> list[Mark]:
    marks = [CASES, UNJUDGED] if _is_unjudged(result) else [CASES]
    for fault in faults_of(result):
        marks.append((fault.name, ""))
        marks += [(fault.name, str(Inputs.of(result)))] * (fault.severity >= _MARGINAL)
    return marks


def objections(record: Record, results: Sequence[Result]) -> dict[int, str]:
    """For the results of one subject: the places of those that are worse than the record."""
    found = {k: why for k, result in enumerate(results) if (why := record.objection(result))}
    marks = [[CASES] if k in found else marks_of(result) for k, result in enumerate(results)]
    for mark, why in record.excesses(Counter(mark for own in marks for mark in own)):
        places = [k for k, own in enumerate(marks) if mark in own]
        # Which cases are the new ones is not on record, so one stands for the unjudged.
        found = dict.fromkeys(places[:1] if mark == UNJUDGED else places, why) | found
    return found


def accepted(result: Result) -> Result:
    return replace(result, verdict=Verdict.KNOWN, cause=ACCEPTED + result.cause)


def refused(result: Result, why: str) -> Result:
    """The failure, with what is worse about it."""
    if not result.verdict.broken:
        message = f"worse than the baseline: {why}"
        return replace(result, verdict=Verdict.ERROR, cause="less is judged", message=message)
    return replace(result, message=f"{result.message}; worse than the baseline: {why}")


def unaccepted(results: Iterable[Result]) -> list[Result]:
    """As they were before a baseline was applied."""

    def restored(result: Result) -> Result:
        verdict = Verdict.ERROR if all(c.passed for c in result.checks) else Verdict.FAIL
        return replace(result, verdict=verdict, cause=result.cause.removeprefix(ACCEPTED))

    return [restored(r) if r.cause.startswith(ACCEPTED) else r for r in results]


def _is_unjudged(result: Result) -> bool:
    return not (result.verdict is Verdict.PASS or result.verdict.broken)
