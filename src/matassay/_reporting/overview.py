"""Many tasks at a glance: by topic, and as a scorecard of libraries."""

from collections import Counter
from collections.abc import Iterable, Sequence
from importlib import import_module

from .._core import registry
from .._core.verdicts import Result, Verdict
from .standings import grouped

#: A run of more tasks than this opens on an overview.
FEW_TASKS = 4
#: In a scorecard, the column of the functions that belong to no library.
_OTHERS = "others"


def everyday_tasks() -> list[str]:
    return [name for names in import_module("matassay.suites").TOPICS.values() for name in names]


def by_topic(tasks: Iterable[str]) -> dict[str, list[str]]:
    """The everyday topics and tasks come first."""
    leading = import_module("matassay.suites").TOPICS
    everyday = everyday_tasks()

    def topic(name: str) -> str:
        return registry.topic_of(registry.tasks[name]) if name in registry.tasks else "plugins"

    def rank(name: str, among: Sequence[str]) -> tuple[int, bool, str]:
        return among.index(name) if name in among else len(among), name == "plugins", name

    topics = grouped(sorted(set(tasks), key=lambda name: rank(name, everyday)), topic)
    return dict(sorted(topics.items(), key=lambda item: rank(item[0], list(leading))))


class Tally:
    """The verdicts of some results, in a few words."""

    def __init__(self, results: Sequence[Result]) -> None:
        self.results = results
        self.counts = Counter(result.verdict for result in results)
        self.failed = self.counts[Verdict.FAIL] + self.counts[Verdict.ERROR]
        self.judged = sum(count for verdict, count in self.counts.items() if verdict.judged)

    @property
    def verdict(self) -> Verdict:
        """Known failures are part of a claim that was kept."""
        if self.failed:
            return Verdict.FAIL
        return Verdict.PASS if self.counts[Verdict.PASS] else Verdict.INCONCLUSIVE

    def __str__(self) -> str:
        if self.failed:
            return f"FAIL {self.failed}/{self.judged}"
        known = f", {self.counts[Verdict.KNOWN]} known" if self.counts[Verdict.KNOWN] else ""
        return f"pass {self.counts[Verdict.PASS]}{known}" if self.judged else "not judged"


def scorecard(results: Sequence[Result]) -> tuple[list[str], dict[str, list[Tally | None]]]:
    """The libraries, and for each task a tally of each. Both are empty if there is none."""
    if not any(result.library for result in results):
        return [], {}
    cells = grouped(results, lambda r: (r.task, r.library or _OTHERS))
    columns = sorted({library for _, library in cells}, key=lambda name: (name == _OTHERS, name))
    tasks = (task for names in by_topic(task for task, _ in cells).values() for task in names)
    return columns, {
        task: [Tally(cells[task, name]) if (task, name) in cells else None for name in columns]
        for task in tasks
    }
