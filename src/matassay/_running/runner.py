"""Running a plan: verify everything, then time what passed."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from itertools import groupby, islice
from time import monotonic
from typing import Any

import numpy as np

from .._core.cases import Case
from .._core.diagnosis import diagnosed
from .._core.judging import Judge, badness
from .._core.registry import Implementation
from .._core.verdicts import Result
from .call import Call
from .collector import Collector
from .executors import Executor, InProcess, Processes
from .ladder import Climb, Rung
from .pace import passes
from .plan import Job, Plan, Series, Settings, Trial, shape_of
from .process import Step
from .stacks import Stack
from .state import exclusive
from .threads import limited
from .worker import Worker

#: Light jobs go to a worker this many at once, since the trip can cost more than they do.
_TOGETHER = 16
#: In a library's survey, one worker gets the cases of a shape, so that only one compiles for it.
_OF_ONE_SHAPE = 256
#: Other jobs go alone, so that an interruption loses little. But their batches double after this
#: many in a row have taken less than that many seconds.
_QUICK_IN_A_ROW, _QUICK = 6, 0.25


@dataclass(frozen=True)
class Progress:
    phase: str
    task: str
    done: int
    total: int


def verify(case: Case, implementation: Implementation) -> Result:
    """One implementation on one case, in this process."""
    collector = Collector()
    with exclusive():
        collector.add(*Worker(Plan([Trial(case, [implementation])], Settings())).verify([0]))
    return collector.results()[0]


def verify_stack(cases: Sequence[Case], stack: Stack, implementation: Implementation) -> Result:
    """The worst result among the slices of a user's own stack, in this process."""
    judges = list(map(Judge, cases))
    if skipped := next(filter(None, (judge.skip(implementation) for judge in judges)), None):
        return skipped
    places = list(np.ndindex(stack.shape))
    slices = [(j.problem, replace(stack, place=p)) for j, p in zip(judges, places, strict=True)]
    call = Call(implementation, judges[0].problem, stack)
    with exclusive():
        call.attempt()
        outcomes = call.outcomes(slices)
    results = [j.verdict(implementation, [o]) for j, o in zip(judges, outcomes, strict=True)]
    # One slice that is rightly refused takes the whole stack with it.
    k = (min if call.raised else max)(range(len(results)), key=lambda k: badness(results[k]))
    worst = diagnosed(results[k], judges[k], implementation, outcomes[k])
    return replace(worst, case=f"{worst.case}, slice {list(places[k])}")


def execute(
    jobs: Sequence[Job],
    settings: Settings,
    collector: Collector | None = None,
    observe: Callable[[Progress], None] = lambda progress: None,
) -> list[Result]:
    """`observe` is called after each batch, and now and then while one is slow."""
    collector = collector or Collector()

    def run_phase(
        phase: str, step: Step, indices: Sequence[int], arguments: Callable[..., Any], add: Any
    ) -> None:
        batches, done, task = _Batches(jobs, indices, settings.survey), 0, ""
        for ended in executor.map(step, map(arguments, batches), alone=phase == "timing"):
            if ended:
                (batch, *_), value = ended
                add(value)
                collector.hosts.update(executor.hosts)
                batches.note_end(min(batch))
                done, task = done + len(batch), jobs[min(batch)].task.name
            observe(Progress(phase, task, done, len(indices)))

    def to_verify(batch: list[int]) -> Any:
        return batch, frozenset(collector.breaker.given_up)

    def to_time(batch: list[int]) -> Any:
        return ({job: untimed[job] for job in batch},)

    def paces() -> list[float]:
        return [r.pace for job in untimed for r in collector.of_job(job) if r.pace]

    with (
        exclusive(),
        limited(settings.threads, in_children=settings.is_isolated),
        closing(_executor(Plan(jobs, settings, collector.done))) as executor,
    ):
        if settings.budget:
            _climb(jobs, Climb(settings.budget), executor, collector, observe)
            return collector.results(complete=True)
        run_phase("verifying", Worker.verify, range(len(jobs)), to_verify, collector.add)
        if settings.timing:
            untimed = collector.untimed(survey=settings.survey)
            for _ in passes(paces) if settings.remeasure else range(1):
                run_phase("timing", Worker.time, list(untimed), to_time, collector.add_timings)
                if collector.has_failed_in_timing:
                    break
    return collector.results(complete=True)


def _climb(
    jobs: Sequence[Job],
    climb: Climb,
    executor: Executor,
    collector: Collector,
    observe: Callable[[Progress], None],
) -> None:
    """Each rung is verified and timed before the next, which depends on those times."""

    def run(step: Step, progress: Progress, *arguments: Any) -> Any:
        for ended in executor.map(step, iter([arguments]), alone=True):
            observe(progress)
            if ended:
                collector.hosts.update(executor.hosts)
                value = ended[1]
        return value

    for index, rung in enumerate(jobs):
        assert isinstance(rung, Rung)
        progress, left_out = (
            Progress("climbing", rung.task.name, index, len(jobs)),
            climb.left_out(rung),
        )
        if len(left_out) == len(rung.rivals):
            collector.add({index: []})
            continue
        start = monotonic()
        collector.add(run(Worker.verify, progress, [index], (), left_out))
        judging = monotonic() - start
        if untimed := collector.untimed(survey=False).get(index):
            collector.add_timings(run(Worker.time, progress, {index: untimed}))
        climb.note(collector.of_job(index), judging)


def _executor(plan: Plan) -> Executor:
    if plan.settings.scheduler:
        from .cluster import Cluster

        return Cluster(plan)
    return Processes(plan) if plan.settings.is_isolated else InProcess(plan)


class _Batches:
    """Runs of jobs of one task, as long as the pace so far allows."""

    def __init__(self, jobs: Sequence[Job], indices: Sequence[int], by_shape: bool) -> None:
        self._jobs, self._indices, self._by_shape = jobs, indices, by_shape
        self._quick = 0
        self._starts: dict[int, float] = {}

    def __iter__(self) -> Iterator[list[int]]:
        for (_, light, shape), run in groupby(self._indices, key=self._kind):
            self._quick = 0
            together = _OF_ONE_SHAPE if shape else _TOGETHER
            while batch := list(islice(run, together if light else self._size())):
                self._starts[batch[0]] = monotonic()
                yield batch

    def _kind(self, index: int) -> tuple[Any, bool, Any]:
        job = self._jobs[index]
        if self._by_shape and isinstance(job, Series) and job.rivals[0].library:
            return job.task, job.is_light, shape_of(job.recipe)
        return job.task, job.is_light, None

    def note_end(self, first: int) -> None:
        self._quick = self._quick + 1 if monotonic() - self._starts.pop(first) < _QUICK else 0

    def _size(self) -> int:
        return min(_TOGETHER, 1 << self._quick // _QUICK_IN_A_ROW)
