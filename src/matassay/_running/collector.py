"""The results of a run as they come in, in any order."""

import math
import zlib
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import Any

from .._core.verdicts import Result, Verdict
from .._reporting.standings import grouped, main_dtype
from .limits import NOT_CALLED, CircuitBreaker, was_lost
from .plan import Key
from .timing import Timing

#: A survey times each implementation on at least this many of the cases that it passes.
_SURVEY_TIMINGS = 3
#: It prefers cases of this size or more, where the work outweighs the call.
_SURVEY_SIZE = 64


class Collector:
    def __init__(self, earlier: Iterable[Result] = (), hosts: dict[str, Any] | None = None) -> None:
        self.hosts = dict(hosts or {})
        #: Results of an earlier run that this one has not yet come to.
        self._earlier = {_key(result): result for result in earlier}
        self._by_job: dict[int, list[Result]] = {}
        self._settled = 0
        self.has_failed_in_timing = False
        self.breaker = CircuitBreaker()
        self.done = frozenset(self._earlier)

    def results(self, *, complete: bool = False) -> list[Result]:
        reached = [result for job in sorted(self._by_job) for result in self._by_job[job]]
        return reached if complete else [*reached, *self._earlier.values()]

    def add(self, verified: dict[int, list[Result | Key]]) -> None:
        for job, results in verified.items():
            self._by_job[job] = [r if isinstance(r, Result) else self._earlier[r] for r in results]
            for result in self._by_job[job] if self._earlier else ():
                self._earlier.pop(_key(result), None)
        # The breaker trips in the order of the plan, so that any number of jobs gives the same.
        while self._settled in self._by_job:
            self._by_job[self._settled] = list(map(self._settle, self._by_job[self._settled]))
            self._settled += 1

    def add_timings(self, timings: Iterable[tuple[int, Key, Timing | Result]]) -> None:
        for job, key, outcome in timings:
            results = self._by_job[job]
            place = next(k for k, result in enumerate(results) if _key(result) == key)
            if not isinstance(outcome, Timing):
                results[place], self.has_failed_in_timing = outcome, True
            elif outcome.seconds < (results[place].seconds or math.inf):
                # Disturbances only ever add time.
                results[place] = replace(results[place], **vars(outcome))

    def of_job(self, job: int) -> list[Result]:
        return self._by_job[job]

    def untimed(self, *, survey: bool) -> dict[int, dict[str, list[str]]]:
        """For each job, the names to time on each of its cases."""
        passed = [r for r in self.results(complete=True) if is_worth_timing(r)]
        wanted = set(_sample(passed)) if survey else {result.case for result in passed}
        untimed: dict[int, dict[str, list[str]]] = {}
        for job, results in sorted(self._by_job.items()):
            for r in results:
                if is_worth_timing(r) and r.seconds is None and r.case in wanted:
                    untimed.setdefault(job, {}).setdefault(r.case, []).append(r.implementation)
        return untimed

    def _settle(self, result: Result) -> Result:
        if result.verdict is Verdict.SKIPPED:
            return result
        if (result.task, result.implementation) not in self.breaker.given_up:
            cause = result.cause if was_lost(result) else None
            self.breaker.note((result.task, result.implementation), cause)
            return result
        blank: dict[str, Any] = {
            "digits": None,
            "checks": (),
            "metrics": {},
            "history": (),
            "repeatable": True,
        }
        return replace(result, verdict=Verdict.ERROR, **vars(NOT_CALLED), **blank)


def is_worth_timing(result: Result) -> bool:
    return result.verdict is Verdict.PASS and not {"empty", "nonfinite"} & {*result.properties}


def _key(result: Result) -> Key:
    return result.case, result.implementation


def _sample(passed: Sequence[Result]) -> Iterator[str]:
    """Few cases, and the same in every run, on which every implementation is among the rivals."""
    for own in grouped(passed, lambda r: r.task).values():
        dtype, timed = main_dtype(own), Counter[str]()
        cases = grouped((r for r in own if r.dtype == dtype), lambda r: r.case)
        sizes = {case: min(rivals[0].size or 0, _SURVEY_SIZE) for case, rivals in cases.items()}
        for case in sorted(
            cases, key=lambda c: (-sizes[c], -len(cases[c]), zlib.crc32(c.encode()))
        ):
            names = [result.implementation for result in cases[case]]
            if any(timed[name] < _SURVEY_TIMINGS for name in names):
                timed.update(names)
                yield case
