"""A baseline under pytest. Each test applies it to its own case, and the session to the counts."""

import os
from collections import Counter
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

from .._core.cases import Case
from .._core.registry import Implementation
from .._core.verdicts import Result
from .._discovery.project import Project
from .._reporting.baseline.file import Baseline
from .._reporting.baseline.rules import Mark, Subject, accepted, marks_of, refused
from .._running.collector import Collector
from .._running.limits import LOST, Limits
from .._running.parcel import for_child
from .._running.plan import Plan, Settings, Trial
from .._running.runner import verify
from .._running.state import exclusive
from .._running.worker import Worker

_TIMEOUT = 120.0


class Gate:
    def __init__(self) -> None:
        self._path: Path | None = None
        self._baseline, self._timeout = Baseline(), _TIMEOUT
        #: Those of each function's tests.
        self.cases: dict[tuple[str, str], list[Case]] = {}
        self._workers: dict[tuple[str, str], Worker] = {}

    def open(
        self, given: str | os.PathLike[str] | None, root: Path, project: Project | None
    ) -> None:
        self._path = root / given if given else project.baseline if project else None
        self._timeout = project.settings.get("timeout", _TIMEOUT) if project else _TIMEOUT
        if self._path:
            self._baseline = Baseline.load(self._path, missing_ok=not given)

    def verdict(self, case: Case, implementation: Implementation, item: Any = None) -> Result:
        """What is to be counted goes on the test's `item`, from which the plugin takes it."""
        subject = (*implementation.key, case.dtype)
        if not (record := self._baseline.records.get(subject)):
            return verify(case, implementation)
        if record.failures.keys() & set(LOST):
            result = self._verify_apart(case, implementation)
        else:
            result = verify(case, implementation)
        if why := record.objection(result):
            return refused(result, why)
        if item:
            item.matassay_marks = [str(self._path), item.originalname, subject, marks_of(result)]
        return accepted(result) if result.verdict.broken else result

    def close(self) -> None:
        for worker in self._workers.values():
            worker.close()

    def _verify_apart(self, case: Case, implementation: Implementation) -> Result:
        """An accepted crash must not take pytest with it."""
        cases, collector = self.cases[implementation.key], Collector()
        if implementation.key not in self._workers:
            plan = Plan([Trial(own, [implementation]) for own in cases], Settings())
            limits = Limits(self._timeout).on_this_machine()
            self._workers[implementation.key] = Worker(for_child(plan, plan.modules), limits)
        with exclusive():
            collector.add(*self._workers[implementation.key].verify([cases.index(case)]))
        return collector.results()[0]


def excesses(reported: Iterable[Any]) -> Iterator[str]:
    """From the ``matassay_marks`` of all tests."""
    counts: dict[tuple[str, str, Subject], Counter[Mark]] = {}
    for path, test, subject, marks in reported:
        counts.setdefault((path, test, tuple(subject)), Counter()).update(map(tuple, marks))
    for (path, _, subject), own in counts.items():
        for _, why in Baseline.load(path).records[subject].excesses(own):
            yield f"{subject[1]} ({subject[0]}, {subject[2]}) is worse than the baseline: {why}"
