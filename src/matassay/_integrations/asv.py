"""asv benchmarks, generated from the registry: a class for each implementation."""

import re
import sys
import tracemalloc
import warnings
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from types import ModuleType
from typing import Any

from .._core import registry
from .._core.cache import fingerprint
from .._core.cases import Case
from .._core.judging import Judge
from .._core.registry import Implementation
from .._core.verdicts import THRESHOLD, Result, Verdict
from .._discovery.plugins import load_installed
from .._discovery.selection import Choice, find_task, select_for_tools
from .._discovery.suites import suite_cases
from .._reporting.compare.commits import FAILED
from .._running.call import Call
from .._running.environment import unpinned
from .._running.limits import usable_cores
from .._running.plan import Settings, Trial, plan_suite, trials_of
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
) -> dict[str, Any]:
    """The contents of an asv benchmark module::

        globals().update(matassay.benchmarks_for(package="my_package"))

    The arguments select implementations as in `tests_for`; with none, all are tracked. Name
    undecorated functions as ``"module:function"``, so that a commit without one skips it.
    """
    load_installed()
    present = [choice for choice in implementations if _exists(choice)]
    wanted = bool(present or package or not implementations)
    how = {"requires": requires, "claim": claim, "arrays": arrays, "batched": batched}
    chosen = select_for_tools(task, present, package, library=library, **how) if wanted else []
    trackers = {
        name: _Tracker(name, [i for i in chosen if i.task == name]) for name in registry.tasks
    }
    classes = {class_name(i): trackers[i.task].benchmark_class(i) for i in chosen}

    def absent(name: str) -> type:
        """asv discovers benchmarks at one commit and asks for them by name at the others."""
        for tracker in trackers.values():
            if name.startswith(f"{_identifier(tracker.task.name)}__"):
                return tracker.benchmark_class(None)
        if "__" in name.strip("_"):
            return _Tracker(next(iter(trackers)), []).benchmark_class(None)
        raise AttributeError(name)

    return {**classes, "__getattr__": absent}


def class_name(implementation: Implementation) -> str:
    return f"{_identifier(implementation.task)}__{_identifier(implementation.name)}"


def _identifier(name: str) -> str:
    return re.sub(r"\W", "_", name)


def _exists(choice: Choice) -> bool:
    """False if the function or its module is missing. A module that is broken still raises."""
    if not isinstance(choice, str) or ":" not in choice:
        return True
    module, _, name = choice.rpartition(":")
    try:
        return hasattr(__import__(module, fromlist=["_"]), name.partition(".")[0])
    except ModuleNotFoundError as error:
        if f"{module}.".startswith(f"{error.name}."):
            return False
        raise


@cache
def _pin_threads() -> None:
    limit_for_good(1)
    if reason := unpinned(1):
        warnings.warn(reason, stacklevel=1)


@dataclass(eq=False)
class _Tracker:
    """The benchmarks of one task. They share one `setup_cache`, which does all the verifying."""

    task_name: str
    implementations: Sequence[Implementation]

    def __post_init__(self) -> None:
        self.task = find_task(self.task_name)

    @cached_property
    def trials(self) -> list[Trial]:
        return trials_of(plan_suite(self.implementations))

    @cache  # noqa: B019
    def _candidates(self, dtype: str, family: str | None) -> list[Case]:
        if family:
            return suite_cases(
                self.task, dtype, families=[family], sizes=[self.task.benchmark_size]
            )
        own = (trial.case for trial in self.trials if trial.case.dtype == dtype)
        cases = (case for case in own if not registry.families[case.family].design)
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

    def measure(self) -> Measurements:
        settings = Settings(timing=False, timeout=_CALL_TIMEOUT, jobs=usable_cores())
        results = execute(self.trials, settings)
        timed = [Trial(case, [i]) for i in self.implementations if (case := self.timed_case(i))]
        on_timed = {result.implementation: result for result in execute(timed, settings)}
        measurements = {}
        for implementation in self.implementations:
            own = [result for result in results if result.implementation == implementation.name]
            result = on_timed.get(implementation.name)
            figures = measurements[implementation.name] = _accuracy([*own, *filter(None, [result])])
            if result and result.verdict is Verdict.PASS:
                figures.update(result.metrics, verified=1.0)
        return measurements

    @cached_property
    def setup_cache(self) -> Callable[[Any], Measurements]:
        def setup_cache(benchmark: Any) -> Measurements:
            return self.measure()

        # asv runs one setup_cache for each module and line. A module name for each task
        # spares `asv find` the work of all the other tasks.
        setup_cache.__module__ = f"matassay.verify_{_identifier(self.task_name)}"
        sys.modules.setdefault(setup_cache.__module__, ModuleType(setup_cache.__module__))
        setup_cache.timeout = 3600  # type: ignore[attr-defined]
        return setup_cache

    def benchmark_class(self, implementation: Implementation | None) -> type:
        """With no implementation, a class whose every benchmark skips."""
        name = implementation.name if implementation else ""
        run = _Run(
            name,
            implementation,
            lambda: self.timed_case(implementation) if implementation else None,
        )
        timing = {"number": 1, "repeat": (5, 50, 0.3), "warmup_time": 0.03, "rounds": 2}
        on_suite = {
            "track_accuracy": _stored(name, "ratio", "worst check ratio"),
            "track_failures": _stored(name, "failures", "failed cases"),
        }
        on_case = {
            "time_call": _benchmark(lambda _: run.call(), run.prepare, **timing),
            "peakmem_call": _benchmark(lambda _: run.call(), run.prepare),
            "track_allocated": _benchmark(lambda _: run.allocated(), run.prepare, unit="bytes"),
            **{f"track_{key}": _stored(name, key, key) for key in self.task.tracked_metrics},
        }

        def describe(instance: Any) -> None:
            """This takes the cases, so it waits: asv imports the module for every benchmark."""
            timed = run.case.id if run.case else None
            ids = [trial.case.id for trial in self.trials if implementation in trial.rivals]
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
            raise NotImplementedError(f"nothing was measured for {name or 'it'}")

    return _benchmark(lambda measurements: float(measurements[name][key]), setup, unit=unit)


def _accuracy(results: Sequence[Result]) -> dict[str, float]:
    failures = sum(result.verdict.broken for result in results)
    passed = [r.worst_check for r in results if r.verdict is Verdict.PASS and r.worst_check]
    if not (failures or passed):
        return {}
    # Ratios are brought to the common threshold, so that one floor serves every check.
    worst = max([NOISE_FLOOR, *(check.severity * THRESHOLD for check in passed)])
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
        if not (self.implementation and self.case and measurements[self.name].get("verified")):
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
