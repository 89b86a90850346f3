"""Running implementations on cases: verify everything, then time what passed."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing
from dataclasses import dataclass, replace

from threadpoolctl import threadpool_limits

from ._calling import Lost, Outcome, Raised, call, random_state_kept
from ._cases import Case
from ._judging import Judge
from ._registry import Implementation
from ._timing import MOST_SAMPLES, Timing, time_rivals
from ._verdicts import Result, Verdict
from ._workers import Executor, InProcess, Workers

#: Hidden state shows on the second call.
_CALLS = 2
#: An implementation is called no more once this many cases have timed out or crashed.
_MOST_LOST = 3
_TIMED_TOGETHER = 8


@dataclass(frozen=True)
class Trial:
    """One case, and the rivals to run on it."""

    case: Case
    rivals: Sequence[Implementation]


@dataclass(frozen=True)
class Settings:
    timing: bool = True
    #: Seconds for one call. With none, and one job, everything runs in this process.
    timeout: float | None = None
    jobs: int = 1
    threads: int = 1


Trials = Sequence[Trial]
#: Indices of trials, each with the indices of some of its rivals.
Batch = list[tuple[int, list[int]]]
Timings = list[Timing | Raised | Lost]
#: Told the phase and the task after each case.
Progress = Callable[[str, str], None]


def verify(case: Case, implementation: Implementation) -> Result:
    """One implementation on one case, in this process."""
    trials = [Trial(case, [implementation])]
    with random_state_kept():
        return _Run(trials, Settings(), InProcess(trials), InProcess(trials)).verify(0)[0]


def execute(
    trials: Trials, settings: Settings, progress: Progress = lambda phase, task: None
) -> list[Result]:
    with ExitStack() as stack:
        stack.enter_context(threadpool_limits(settings.threads))
        stack.enter_context(random_state_kept())

        def start(isolated: bool) -> Executor:
            if not isolated:
                return InProcess(trials)
            return stack.enter_context(closing(Workers(trials, settings.jobs, settings.threads)))

        # Judges never share a process with the code that they judge, unless nothing is isolated.
        parallel = settings.jobs > 1
        run = _Run(trials, settings, start(parallel or bool(settings.timeout)), start(parallel))
        verified, timed = [], []
        for trial, results in zip(trials, _each(run.verify, len(trials), settings), strict=True):
            verified.append(results)
            progress("verifying", trial.case.task.name)
        if settings.timing:
            for trial, results in zip(trials, run.time(verified), strict=True):
                timed.append(results)
                progress("timing", trial.case.task.name)
    return [result for results in timed or verified for result in results]


def _each(
    work: Callable[[int], list[Result]], count: int, settings: Settings
) -> Iterator[list[Result]]:
    if settings.jobs == 1:
        yield from map(work, range(count))
        return
    # These threads only wait for worker processes.
    threads = ThreadPoolExecutor(2 * settings.jobs)
    try:
        yield from threads.map(work, range(count))
    finally:
        threads.shutdown(wait=False, cancel_futures=True)


class _Run:
    def __init__(
        self, trials: Trials, settings: Settings, callers: Executor, judges: Executor
    ) -> None:
        self.trials, self.timeout = trials, settings.timeout
        self.callers, self.judges = callers, judges
        self.lost: Counter[tuple[str, str]] = Counter()

    def verify(self, index: int) -> list[Result]:
        skips = self._judged(_skip_step, index)
        outcomes: dict[int, list[Outcome]] = {k: [] for k, skip in enumerate(skips) if not skip}
        for attempt in range(_CALLS):
            waits = {
                rival: self._call(index, rival, attempt)
                for rival, so_far in outcomes.items()
                if not any(isinstance(outcome, Lost) for outcome in so_far)
            }
            for rival, wait in waits.items():
                outcomes[rival].append(outcome := wait())
                self.lost[self._key(index, rival)] += isinstance(outcome, Lost)
        judged = iter(self._judged(_judge_step, index, outcomes))
        return [skip or next(judged) for skip in skips]

    def time(self, verified: Sequence[list[Result]]) -> Iterator[list[Result]]:
        """Several cases go to the worker at once, since the trip can cost more than they do."""
        for start in range(0, len(verified), _TIMED_TOGETHER):
            batch = [
                (index, [k for k, result in enumerate(results) if result.verdict is Verdict.PASS])
                for index, results in enumerate(verified[start : start + _TIMED_TOGETHER], start)
            ]
            for (index, passed), timings in zip(batch, self._time(batch), strict=True):
                yield self._with_timings(index, verified[index], passed, timings)

    def _with_timings(
        self, index: int, results: list[Result], passed: list[int], timings: Timings
    ) -> list[Result]:
        results = list(results)
        for rival, timing in zip(passed, timings, strict=True):
            if isinstance(timing, Timing):
                results[rival] = replace(results[rival], **vars(timing))
            else:
                # It passed before, so this is hidden state.
                judged = self._judged(_judge_step, index, {rival: [timing]})
                results[rival] = replace(judged[0], repeatable=False)
        return results

    def _time(self, batch: Batch) -> list[Timings]:
        """If the worker is lost, narrow down to the case, and then to the rival."""
        calls = max(len(rivals) for _, rivals in batch) * (MOST_SAMPLES + 1)
        if not calls:
            return [[] for _ in batch]
        timings = self.callers.submit(
            _time_step, batch, timeout=self.timeout and self.timeout * calls
        )()
        if not isinstance(timings, Lost):
            return timings
        if len(batch) > 1:
            return [self._time([one])[0] for one in batch]
        ((index, rivals),) = batch
        if len(rivals) == 1:
            return [[timings]]
        return [[self._time([(index, [rival])])[0][0] for rival in rivals]]

    def _call(self, index: int, rival: int, attempt: int) -> Callable[[], Outcome]:
        if self.lost[self._key(index, rival)] >= _MOST_LOST:
            message = f"not called, after {_MOST_LOST} cases timed out or crashed"
            return lambda: Lost("not called", message)
        return self.callers.submit(_call_step, index, rival, attempt, timeout=self.timeout)

    def _judged(self, step: Callable[..., list], index: int, *args: object) -> list:
        value = self.judges.submit(step, index, *args)()
        if isinstance(value, Lost):
            raise RuntimeError(f"judging {self.trials[index].case.id} {value.message}")
        return value

    def _key(self, index: int, rival: int) -> tuple[str, str]:
        implementation = self.trials[index].rivals[rival]
        return implementation.task, implementation.name


# The steps run in workers, which hold the trials already; only indices travel.


def _skip_step(trials: Trials, index: int) -> list[Result | None]:
    judge = Judge(trials[index].case)
    return [judge.skip(rival) for rival in trials[index].rivals]


def _call_step(trials: Trials, index: int, rival: int, attempt: int) -> Outcome:
    case = trials[index].case
    return call(trials[index].rivals[rival].function, case.pose(), seed=f"{case.id} {attempt}")


def _judge_step(trials: Trials, index: int, outcomes: dict[int, list[Outcome]]) -> list[Result]:
    judge, rivals = Judge(trials[index].case), trials[index].rivals
    return [judge.verdict(rivals[rival], calls) for rival, calls in outcomes.items()]


def _time_step(trials: Trials, batch: Batch) -> list[list[Timing | Raised]]:
    return [
        time_rivals([trials[index].rivals[k].function for k in rivals], trials[index].case.pose())
        for index, rivals in batch
    ]
