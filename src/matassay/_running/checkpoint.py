"""Keeping an unfinished run's results on disk, and taking them up again."""

import shutil
from collections.abc import Sequence
from contextlib import suppress
from functools import cache
from pathlib import Path
from time import monotonic
from typing import Any

from .._core.cache import fingerprint
from .._core.errors import InputError
from .._core.registry import home_of, is_built_in
from .._core.verdicts import Result
from .._discovery.sources import digest_of, own_digest
from .._reporting.baseline.rules import unaccepted
from .._reporting.results import Results, write_results
from .collector import Collector
from .limits import was_lost
from .plan import Job, Trial

#: Saving waits this many seconds, or twenty times as long as it last took to write.
_INTERVAL = 0.25
_LIMITS = ("timeout", "memory")


class Checkpoint:
    """A results file that is rewritten as the run goes on, marked ``unfinished``."""

    def __init__(self, path: Path, environment: dict[str, Any], jobs: Sequence[Job]) -> None:
        self.path = path
        self.environment = {**environment, "sources": stamps(jobs, environment["threads"])}
        #: Where the file that was at `path` waits until the run has finished.
        self.previous: Path | None = None
        self._rows: dict[int, tuple[Result, str]] = {}
        self._saved: Any = None
        self._due = monotonic() + _INTERVAL
        self._is_ours = False
        self._stored: Sequence[Result] = ()

    def resume(self) -> tuple[Collector, int]:
        """The stored results that still hold, and how many do not."""
        self._stored = stored = Results.load(self.path)
        before, now = stored.environment, self.environment
        same_limits = all(before.get(name) == now.get(name) for name in _LIMITS)
        old_stamps = before.get("sources") or {}

        def holds(result: Result) -> bool:
            name = f"{result.task}/{result.implementation}"
            unchanged = name in old_stamps and old_stamps[name] == now["sources"].get(name)
            unchanged &= before.get("digits") == now.get("digits")
            return unchanged and (same_limits or not was_lost(result))

        kept = list(filter(holds, unaccepted(stored)))
        self._is_ours = len(kept) == len(stored)
        return Collector(kept, before.get("hosts")), len(stored) - len(kept)

    def describe(self, collector: Collector) -> dict[str, Any]:
        return self.environment | ({"hosts": collector.hosts} if collector.hosts else {})

    def update(self, collector: Collector, state: Any) -> None:
        """Save if it is time to, and `state` has moved on since the last save."""
        if state != self._saved and monotonic() >= self._due:
            self._saved = state
            self.save(collector)

    def save(self, collector: Collector) -> bool:
        """Whether it worked. A full disk must not end the run."""
        if not (results := collector.results()):
            return False
        start = monotonic()
        try:
            self._set_aside()
            self.path.parent.mkdir(parents=True, exist_ok=True)
            write_results(
                self.path, results, self.describe(collector) | {"unfinished": True}, self._rows
            )
        except (OSError, InputError):
            return False
        finally:
            self._due = monotonic() + max(_INTERVAL, 20 * (monotonic() - start))
        return True

    def finish(self, results: Results, *, keep: bool) -> Path | None:
        """Returns the file that takes the resumed results for which this run had no place."""
        present, aside = {(r.case, r.implementation) for r in results} if self._stored else (), None
        if left_out := [r for r in self._stored if (r.case, r.implementation) not in present]:
            aside = self.path.with_name(self.path.name + ".left-out")
            write_results(aside, left_out, self.environment, self._rows)
        if keep:
            write_results(self.path, results, results.environment, self._rows)
        with suppress(OSError):
            for path in filter(None, [self.previous, None if keep else self.path]):
                path.unlink(missing_ok=True)
        return aside

    def _set_aside(self) -> None:
        """An unfinished file does not take the place of one that is waiting already."""
        previous = self.path.with_name(self.path.name + ".previous")
        if not self._is_ours and self.path.is_file():
            with self.path.open("rb") as file:
                is_unfinished = b'"unfinished": true' in file.readline()
            if not (is_unfinished and previous.exists()):
                self.previous = Path(shutil.copy2(self.path, previous))
        self._is_ours = True


def stamps(jobs: Sequence[Job], threads: int) -> dict[str, str]:
    """For each implementation, a hash of everything but the case's id that its results rest on."""
    digest = cache(digest_of)
    inputs: dict[str, dict[str, Any]] = {}
    rivals = {}
    for job in jobs:
        own = inputs.setdefault(job.task.name, {"task": digest(job.task.__module__)})
        if not isinstance(job, Trial):
            if not is_built_in(home := home_of(job.recipe.family.function)):
                own[home] = digest(home)
        elif not job.case.built_in:
            own[job.case.id] = fingerprint((job.case.args, job.case.options, job.case.stored))
        rivals[id(job.rivals)] = job.rivals
    return {
        f"{i.task}/{i.name}": fingerprint(
            (
                (own_digest(), threads, inputs[i.task], [digest(name) for name in i.modules]),
                (i.claim, sorted(i.requires), i.dtypes, i.known, sorted(i.accepts)),
                (i.arrays, i.batched, i.version),
            )
        )[:16]
        for group in rivals.values()
        for i in group
    }
