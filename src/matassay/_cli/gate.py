"""The baseline of `matassay run`: applying it, or recording it."""

from collections.abc import Iterator, Sequence
from pathlib import Path

from .._core.errors import InputError
from .._core.files import require_writable
from .._core.verdicts import Verdict
from .._discovery.project import Project
from .._reporting.baseline.file import Baseline
from .._reporting.baseline.rules import ACCEPTED, subject_of
from .._reporting.console import counted
from .._reporting.results import Results
from .._reporting.standings import grouped


class Gate:
    def __init__(self, given: Path | None, project: Project | None, *, update: bool) -> None:
        """The file is read before the run, so that a bad one costs no time."""
        self.path, self._update = given or (project.baseline if project else None), update
        if update and not self.path:
            raise InputError("--update-baseline needs --baseline FILE, or one in [tool.matassay]")
        # A project names its baseline before it has recorded one.
        self._baseline = self.path and Baseline.load(self.path, missing_ok=update or not given)
        self.remarks: list[str] = []

    def require_room(self, others: Sequence[str | Path]) -> None:
        if self.path and self._update:
            require_writable(self.path, list(map(str, others)))

    def passed(self, results: Results, *, is_everything: bool, is_narrowed: bool) -> Results:
        """With `is_everything`, the run covers all that the baseline should hold."""
        if not (self.path and self._baseline):
            return results
        if self._update:
            if not any(result.verdict.judged for result in results):
                return results
            if is_narrowed and self._baseline.has_more_than(results):
                raise InputError(
                    f"{self.path} is left as it was: it holds more cases than this run, and "
                    "their failures would be lost"
                )
            self.remarks += _doubts(self._baseline, results)
            self._baseline.update(results, is_everything=is_everything)
            self._baseline.save(self.path)
        if unneeded := self._baseline.unneeded(results, is_everything=is_everything):
            self.remarks.append("No longer needed in the baseline; --update-baseline drops them:")
            self.remarks += [f"- {line}" for line in unneeded]
        gated = Results(self._baseline.applied(results), results.environment)
        count = counted(sum(result.cause.startswith(ACCEPTED) for result in gated), "failure")
        shown = self.path.relative_to(Path.cwd()) if Path.cwd() in self.path.parents else self.path
        if self._update:
            self.remarks.append(f"Recorded {count} in {shown}.")
        elif self.path.exists():
            self.remarks.append(f"The baseline {shown} accepts {count} of this run.")
        elif gated.failures:
            self.remarks.append(
                f"To accept these failures for now in {shown}, add --update-baseline."
            )
        return gated


def _doubts(old: Baseline, results: Results) -> Iterator[str]:
    """What an update is about to accept, that its user may not have meant to."""
    for subject, own in grouped(old.applied(results), subject_of).items():
        task, name, dtype = subject
        worse = [result for result in own if result.verdict.broken]
        if worse and not any(result.verdict is Verdict.PASS for result in own):
            yield f"Warning: {name} ({task}, {dtype}) passes no case: {worse[0].message}."
        elif worse and subject in old.records:
            count = counted(len(worse), "case")
            yield f"Warning: {name} ({task}, {dtype}) is worse than it was, on {count}."
