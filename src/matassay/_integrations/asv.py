"""asv benchmarks, generated from the registry: a class for each implementation."""

import os
import re
import sys
import tracemalloc
import warnings
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property
from pathlib import Path
from types import ModuleType
from typing import Any

from .._core import registry
from .._core.cache import fingerprint
from .._core.cases import Case, label_of
from .._core.judging import Judge
from .._core.registry import Implementation, as_names, is_built_in
from .._core.verdicts import THRESHOLD, Result, Verdict
from .._discovery.own import exists
from .._discovery.plugins import load_installed
from .._discovery.project import Project, find_project
from .._discovery.selection import Choice, find_task, select_for_tools
from .._discovery.suites import suite_cases, suite_recipes
from .._reporting.baseline.file import Baseline
from .._reporting.baseline.rules import ACCEPTED
from .._reporting.compare.commits import FAILED
from .._reporting.overview import by_topic
from .._reporting.standings import grouped
from .._running.call import Call
from .._running.environment import unpinned
from .._running.limits import usable_cores
from .._running.plan import SURVEY_STRIDE, Series, Settings, Trial, plan_suite
from .._running.runner import execute
from .._running.state import contained
from .._running.threads import limit_for_good

#: Sound methods wander below this ratio with every change in rounding, so it is tracked as this.
NOISE_FLOOR = 3.0
_CALL_TIMEOUT = 60.0

Measurements = dict[str, dict[str, float]]


def benchmarks_for(
    task: str | None = None,
    *implementations: Choice,
    package: str | None = None,
    requires: Iterable[str] = (),
    claim: str | None = None,
    arrays: str | None = None,
    batched: bool = False,
    library: str | Iterable[str] = (),
    baseline: str | os.PathLike[str] | None = None,
) -> dict[str, Any]:
    """The contents of an asv benchmark module::

        globals().update(matassay.benchmarks_for(package="my_package"))

    The arguments select implementations as in `tests_for`; with none, those of
    ``[tool.matassay]`` are tracked, or else all. Name undecorated functions as
    ``"module:function"``, so that a commit without one skips it. A relative `baseline` starts
    beside asv.conf.json.
    """
    load_installed()
    caller = sys._getframe(1).f_globals.get("__file__")
    home = Path(os.environ.get("ASV_CONF_DIR") or (Path(caller).parent.parent if caller else "."))
    # asv runs one set of benchmarks on every commit, so their table and baseline are today's too.
    project = (found := find_project(home)) and replace(found, is_installed=True)
    path = home / baseline if baseline else project.baseline if project else None
    accepted = Baseline.load(path, missing_ok=not baseline) if path else Baseline()
    present = list(filter(exists, implementations))
    wanted = bool(present or package or not implementations)
    how = {"requires": requires, "claim": claim, "arrays": arrays, "batched": batched}
    chosen = (
        select_for_tools(task, present, package, library=library, project=project, **how)
        if wanted
        else []
    )
    # The whole catalogue is sampled as in a bare run, and verified topic by topic.
    is_survey = not task and all(is_built_in(i.origin) and not i.library for i in chosen)
    trackers = {
        name: _Tracker(name, [i for i in chosen if i.task == name], project, is_survey)
        for name in registry.tasks
    }
    groups = by_topic(trackers) if is_survey else {name: [name] for name in trackers}
    for label, names in groups.items():
        _share_setup(label, [trackers[name] for name in names], accepted)
    classes = {class_name(i): trackers[i.task].benchmark_class(i) for i in chosen}

    def absent(name: str) -> type:
        """asv discovers benchmarks at one commit and asks for them by name at the others."""
        for tracker in trackers.values():
            if name.startswith(f"{_identifier(tracker.task.name)}__"):
                return tracker.benchmark_class(None)
        if "__" in name.strip("_"):
            return next(iter(trackers.values())).benchmark_class(None)
        raise AttributeError(name)

    return {**classes, "__getattr__": absent}


def class_name(implementation: Implementation) -> str:
    return f"{_identifier(implementation.task)}__{_identifier(implementation.name)}"


def _identifier(name: str) -> str:
    return re.sub(r"\W", "_", name)


@cache
def _pin_threads() -> None:
    limit_for_good(1)
    if reason := unpinned(1):
        warnings.warn(reason, stacklevel=1)


def _share_setup(label: str, trackers: Sequence["_Tracker"], baseline: Baseline) -> None:
    """Give them one `setup_cache`, which does all their verifying."""

    def setup_cache(benchmark: Any) -> Measurements:
        settings = Settings(
            timing=False, timeout=_CALL_TIMEOUT, jobs=usable_cores(), survey=trackers[0].is_survey
        )
        results = baseline.applied(execute([j for t in trackers for j in t.jobs], settings))
        timed = execute([trial for tracker in trackers for trial in tracker.timed()], settings)
        on_timed = {_key(r.task, r.implementation): r for r in timed}
        own = grouped(results, lambda r: _key(r.task, r.implementation))
        return {key: _figures(own.get(key, []), on_timed.get(key)) for key in own | on_timed}

    # asv runs one setup_cache for each module and line. A module name for each group spares
    # `asv find` the work of the others.
    setup_cache.__module__ = f"matassay.verify_{_identifier(label)}"
    sys.modules.setdefault(setup_cache.__module__, ModuleType(setup_cache.__module__))
    setup_cache.timeout = 3600  # type: ignore[attr-defined]
    for tracker in trackers:
        tracker.setup_cache = setup_cache


def _key(task: str, name: str) -> str:
    return f"{task}/{name}"


@dataclass(eq=False)
class _Tracker:
    """The benchmarks of one task."""

    task_name: str
    implementations: Sequence[Implementation]
    project: Project | None
    is_survey: bool
    setup_cache: Callable[[Any], Measurements] | None = None

    def __post_init__(self) -> None:
        self.task = find_task(self.task_name)

    @cached_property
    def jobs(self) -> list[Series]:
        given = self.project.settings if self.project else {}
        suite, families = given.get("suite", "quick"), as_names(given.get("families", ()))
        extras = given.get("dtypes", ()), given.get("accepts", ()), SURVEY_STRIDE * self.is_survey
        return plan_suite(self.implementations, suite, families, (), *extras)

    @cache  # noqa: B019
    def _candidates(self, dtype: str, family: str | None) -> list[Case]:
        if family:
            return suite_cases(
                self.task, dtype, families=[family], sizes=[self.task.benchmark_size]
            )
        recipes = suite_recipes(self.task, dtype)
        cases = (case for recipe in recipes if not recipe.family.design for case in recipe.cases())
        return sorted(cases, key=lambda case: -case.pose().size)

    def timed_case(self, implementation: Implementation) -> Case | None:
        """The first representative case that it accepts or, failing those, its largest.

        One on which it is known to fail is the last resort.
        """
        dtype = (implementation.dtypes or registry.DTYPES)[0]
        last_resort = None
        for family in (*self.task.benchmark_families, None):
            for case in self._candidates(dtype, family):
                judge = Judge(case)
                if judge.reason_to_skip(implementation):
                    continue
                if not judge.known(implementation):
                    return case
                last_resort = last_resort or case
        return last_resort

    def timed(self) -> list[Trial]:
        rivals = grouped(self.implementations, self.timed_case)
        return [Trial(case, own) for case, own in rivals.items() if case]

    def benchmark_class(self, implementation: Implementation | None) -> type:
        """With no implementation, a class whose every benchmark skips."""
        name = implementation.name if implementation else ""
        key = _key(self.task_name, name)
        run = _Run(
            key,
            implementation,
            lambda: self.timed_case(implementation) if implementation else None,
        )
        timing = {"number": 1, "repeat": (5, 50, 0.3), "warmup_time": 0.03, "rounds": 2}
        if self.is_survey:
            timing |= {"repeat": (5, 20, 0.04), "warmup_time": 0.005, "rounds": 1}
        on_suite = {
            "track_accuracy": _stored(key, "ratio", "worst check ratio"),
            "track_failures": _stored(key, "failures", "failed cases"),
        }
        on_case = {
            "time_call": _benchmark(lambda _: run.call(), run.prepare, **timing),
            "peakmem_call": _benchmark(lambda _: run.call(), run.prepare),
            "track_allocated": _benchmark(lambda _: run.allocated(), run.prepare, unit="bytes"),
            **{f"track_{m}": _stored(key, m, m) for m in self.task.tracked_metrics},
        }

        def describe(instance: Any) -> None:
            """This takes the cases, so it waits: asv imports the module for every benchmark."""
            timed = run.case.id if run.case else None
            own = (job.recipe for job in self.jobs if any(i is implementation for i in job.rivals))
            ids = " ".join(f"{r.family.name}/{label_of(r.parameters)}/{r.dtype}" for r in own)
            for members, where, version in [
                (on_suite, "the quick suite", (ids, timed, self.task.checks_version)),
                (on_case, timed, timed),
            ]:
                for member, function in members.items():
                    label = member.removeprefix("track_").removesuffix("_call")
                    vars(function).update(
                        version=fingerprint(version),
                        pretty_name=f"{self.task_name} {name}: {label}",
                        pretty_source=f"# {label} of {name} on {where}",
                    )

        shared = {
            "__init__": describe,
            "setup_cache": self.setup_cache,
            "timeout": 5 * _CALL_TIMEOUT,
        }
        return type(
            class_name(implementation) if implementation else "absent",
            (),
            on_suite | on_case | shared,
        )


def _benchmark(
    measure: Callable[[Measurements], Any], setup: Callable[[Measurements], None], **attributes: Any
) -> Callable[..., Any]:
    def method(instance: Any, measurements: Measurements) -> Any:
        return measure(measurements)

    vars(method).update(attributes, setup=setup)
    return method


def _stored(name: str, key: str, unit: str) -> Callable[..., Any]:
    """A benchmark that reports a figure from `setup_cache`."""

    def setup(measurements: Measurements) -> None:
        if key not in measurements.get(name, {}):
            raise NotImplementedError(f"nothing was measured for {name}")

    return _benchmark(lambda measurements: float(measurements[name][key]), setup, unit=unit)


def _figures(results: list[Result], timed: Result | None) -> dict[str, float]:
    # The timed case is not on record, so a function with accepted failures may fail it.
    is_gated = any(result.cause.startswith(ACCEPTED) for result in results)
    figures = _accuracy([*results, timed] if timed and not is_gated else results, is_gated=is_gated)
    if timed and timed.verdict is Verdict.PASS:
        figures.update(timed.metrics, verified=1.0)
    return figures


def _accuracy(results: Sequence[Result], *, is_gated: bool) -> dict[str, float]:
    failures = sum(result.verdict.broken for result in results)
    passed = [r.worst_check for r in results if r.verdict is Verdict.PASS and r.worst_check]
    if not (failures or passed or is_gated):
        return {}
    # Ratios are brought to the common threshold, so that one floor serves every check.
    worst = max([NOISE_FLOOR, *(check.severity * THRESHOLD for check in passed)])
    # Among accepted failures, the worst pass is anywhere below the limit.
    worst = THRESHOLD if is_gated else worst
    return {"ratio": FAILED if failures else worst, "failures": failures}


class _Run:
    """Calls of one implementation on its timed case, each on a fresh copy."""

    def __init__(
        self, name: str, implementation: Implementation | None, find_case: Callable[[], Case | None]
    ) -> None:
        self.name, self.implementation, self._find_case = name, implementation, find_case
        self.warm = False

    @cached_property
    def case(self) -> Case | None:
        return self._find_case()

    def prepare(self, measurements: Measurements) -> None:
        """asv runs this before every timed call, so all but the copying is done once."""
        if not (
            self.implementation and self.case and measurements.get(self.name, {}).get("verified")
        ):
            raise NotImplementedError("only a verified answer is timed")
        _pin_threads()
        self.call = Call(self.implementation, self.case.pose()).run
        if not self.warm:
            self.warm = True
            with contained():
                self.call()
            self.prepare(measurements)

    def allocated(self) -> float:
        """The peak of what one call allocates through Python and NumPy."""
        tracemalloc.start()
        try:
            self.call()
            peak = tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()
        # Below this, the interpreter's own allocations would pass for a regression.
        return float(max(peak, 1 << 16))
