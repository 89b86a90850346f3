"""A worker takes a batch of jobs from cases to results: it makes, has called, and judges."""

import pickle
import socket
import zlib
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import fields, replace
from functools import partial
from multiprocessing import parent_process
from typing import Any, NamedTuple

import cloudpickle
import numpy as np

from .._core.cases import Case
from .._core.diagnosis import diagnosed
from .._core.errors import InputError, one_line
from .._core.judging import Judge
from .._core.outcomes import Malformed, Outcome
from .._core.registry import Implementation, is_built_in
from .._core.task import Task
from .._core.verdicts import Result, Verdict
from .._reporting.standings import grouped
from .call import call_repeatedly
from .limits import NOT_CALLED, CircuitBreaker, Limits, was_lost
from .parcel import Parcel, opened
from .plan import Key, Plan, Trial
from .process import Died, Process, Step, begin_call
from .threads import limit_for_good
from .timing import Timing, time_rivals
from .verdict_cache import CachingJudge, can_cache

#: For each job, the names to time on each of its cases.
Entrants = Mapping[int, Mapping[str, Sequence[str]]]

#: Code from outside the catalogue is called apart, in up to this many sandboxes.
_SANDBOXES = 6
#: The sandbox where rivals that are otherwise kept apart are timed together.
_COMMON = -1
#: A survey repeats the calls on one case in this many.
_SURVEY_STRIDE = 4
_SPOILT = "the slice passes in a stack of its own, so its neighbours or its place spoil it"


class _Request(NamedTuple):
    job: int
    rival: int
    case: str
    #: The case without its task; None for a trial, which every process has already.
    given: Any
    #: For a batched function: whether to leave out the neighbours.
    alone: bool = False

    @property
    def key(self) -> tuple[int, int, str]:
        return self.job, self.rival, self.case


class Worker:
    """With `limits` it calls in sandboxes: child processes, apart from the judge and each other."""

    def __init__(self, plan: Plan | Parcel, limits: Limits | None = None) -> None:
        self._plan: Plan = opened(plan)
        self._caller = _Caller(self._plan, isolated=limits is not None)
        self._new_sandbox = limits and partial(Process, _Caller, plan, limits)
        self._sandboxes: dict[int, Process] = {}
        #: The task that each sandbox served last.
        self._tasks: dict[int, str] = {}
        owners = dict.fromkeys(_owner(i) for job in self._plan.jobs for i in job.rivals)
        self._places = {key: 1 + k % _SANDBOXES for k, key in enumerate(filter(None, owners))}

    def verify(
        self,
        jobs: Sequence[int],
        given_up: Collection[tuple[str, str]] = (),
        left_out: Collection[str] = (),
    ) -> Iterator[dict[int, list[Result | Key]]]:
        """Yields the results of each job. A key stands for one that was done earlier.

        The implementations that are `left_out`, by name, get none.
        """
        judges, done = self._judges(jobs), self._plan.done
        requests = [
            request
            for job, judge in judges
            for request in self._requests(job, judge)
            if (request.case, self._rival(request).name) not in done
            and self._rival(request).name not in left_out
            and not judge.reason_to_skip(self._rival(request))
        ]
        outcomes, breaker = (
            {request.key: [NOT_CALLED] for request in requests},
            CircuitBreaker(given_up),
        )
        for place, own in grouped(requests, self._place).items():
            outcomes.update(self._call(place, own, breaker))
        results: dict[int, list[Result | Key]] = {job: [] for job in jobs}
        while judges:
            # Judging fills a problem with large arrays, so each goes when it is done.
            job, judge = judges.pop(0)
            for k, rival in enumerate(self._plan.jobs[job].rivals):
                if rival.name in left_out:
                    continue
                result: Result | Key = (judge.case.id, rival.name)
                if seen := outcomes.pop((job, k, judge.case.id), None):
                    result = self._verdict(job, k, judge, [*map(_unpacked, seen)])
                elif result not in done:
                    result = judge.skip(rival) or result
                results[job].append(result)
            judge.finish()
        yield results

    def time(self, entrants: Entrants) -> Iterator[list[tuple[int, Key, Timing | Result]]]:
        """Yields the times. One that fails now has hidden state, and gets that result instead."""
        timings = []
        for job, judge in self._judges(entrants):
            names = entrants[job].get(judge.case.id, ())
            rivals = [r for r in self._requests(job, judge) if self._rival(r).name in names]
            for request, timing in zip(rivals, self._time(judge, rivals), strict=True):
                timings.append((job, (request.case, self._rival(request).name), timing))
        yield timings

    def close(self) -> None:
        for sandbox in self._sandboxes.values():
            sandbox.close()

    def _verdict(self, job: int, k: int, judge: Judge, outcomes: list[Outcome]) -> Result:
        rival = self._plan.jobs[job].rivals[k]
        result = diagnosed(judge.verdict(rival, outcomes), judge, rival, outcomes[-1])
        if result.verdict.broken and rival.batched and not was_lost(result):
            request = self._requests(job, judge)[k]._replace(alone=True)
            ((_, seen),) = self._call(self._place(request), [request], CircuitBreaker())
            if judge.verdict(rival, [*map(_unpacked, seen)]).verdict is Verdict.PASS:
                return replace(result, hints=(_SPOILT, *result.hints))
        return result

    def _judges(self, jobs: Collection[int]) -> list[tuple[int, Judge]]:
        self._caller.pin_threads()
        remember = self._plan.settings.remember
        with np.errstate(all="ignore"):
            cases = [(job, case) for job in jobs for case in self._plan.jobs[job].cases()]
        if self._plan.settings.digits:
            cases = [(job, replace(case, all_digits=True)) for job, case in cases]
        return [(j, CachingJudge(c) if remember and can_cache(c) else Judge(c)) for j, c in cases]

    def _requests(self, index: int, judge: Judge) -> list[_Request]:
        job, case = self._plan.jobs[index], judge.case
        given = (
            None
            if isinstance(job, Trial)
            else {f.name: getattr(case, f.name) for f in fields(case)[1:]}
        )
        return [_Request(index, k, case.id, given) for k in range(len(job.rivals))]

    def _call(
        self, place: int, requests: list[_Request], breaker: CircuitBreaker
    ) -> Iterator[tuple[Any, list[Any]]]:
        """After a loss, the calls that remain go to a new process."""
        retried = False
        while requests := [r for r in requests if self._rival(r).key not in breaker.given_up]:
            try:
                for seen in self._run(place, _Caller.call, list(requests)):
                    breaker.note(self._rival(requests[0]).key, None)
                    yield requests.pop(0).key, seen
            except Died as death:
                if requests and death.in_call:
                    breaker.note(self._rival(requests[0]).key, death.lost.cause)
                    yield requests.pop(0).key, [death.lost]
                elif requests and retried:
                    name = self._rival(requests[0]).name
                    raise InputError(f"getting ready to call {name} {death.lost.message}") from None
                # Where no call was running, none is to blame.
                retried = not death.in_call

    def _time(self, judge: Judge, requests: Sequence[_Request]) -> list[Timing | Result]:
        if not requests:
            return []
        places = set(map(self._place, requests))
        try:
            (timed,) = self._run(
                min(places) if len(places) == 1 else _COMMON, _Caller.time, requests
            )
        except Died as death:
            if len(requests) > 1:
                return [self._time(judge, [request])[0] for request in requests]
            timed = [(None, death.lost)]
        host, found = socket.gethostname() if self._plan.settings.scheduler else "", []
        for request, (timing, outcome) in zip(requests, timed, strict=True):
            result = judge.verdict(self._rival(request), [_unpacked(outcome)])
            if timing and result.verdict is Verdict.PASS:
                found.append(replace(timing, host=host))
            elif len(places) > 1:
                # It may be the doing of a rival from elsewhere.
                found += self._time(judge, [request])
            else:
                found.append(replace(result, repeatable=False))
        return found

    def _run(self, place: int, step: Step, requests: Sequence[_Request]) -> Iterator[Any]:
        if not self._new_sandbox:
            return step(self._caller, requests)
        if place not in self._sandboxes:
            self._sandboxes[place] = self._new_sandbox()
        rival = self._rival(requests[0])
        if rival.library and self._tasks.get(place, rival.task) != rival.task:
            # A library may keep code for every shape that it has seen, until memory runs out.
            self._sandboxes[place].close()
        self._tasks[place] = rival.task
        return self._sandboxes[place].run(step, requests)

    def _rival(self, request: _Request) -> Implementation:
        return self._plan.jobs[request.job].rivals[request.rival]

    def _place(self, request: _Request) -> int:
        return self._places.get(_owner(self._rival(request)), 0)


class _Caller:
    """The half of a worker that runs in a sandbox."""

    def __init__(self, plan: Plan | Parcel, *, isolated: bool = True) -> None:
        self._plan: Plan = opened(plan)
        self._isolated = isolated

    def call(self, requests: Sequence[_Request]) -> Iterator[list[Any]]:
        """The distinct outcomes of each request."""
        for request, (rival, problem) in zip(requests, self._pose(requests), strict=True):
            once = self._plan.settings.survey and zlib.crc32(request.case.encode()) % _SURVEY_STRIDE
            times = 1 if once or request.alone else 2
            seen = call_repeatedly(
                rival, problem, request.case, times, begin_call, alone=request.alone
            )
            yield [self._packed(outcome) for outcome in seen]

    def time(self, requests: Sequence[_Request]) -> Iterator[list[tuple[Timing | None, Any]]]:
        """The requests are rivals on one case."""
        rivals, problems = zip(*self._pose(requests), strict=True)
        timed = time_rivals(rivals, problems[0], begin_call)
        yield [(timing, self._packed(outcome)) for timing, outcome in timed]

    def pin_threads(self) -> None:
        """Before every step, in case an implementation changed the number."""
        # A worker may also be in pytest's process, whose settings are not ours to change.
        if self._isolated and parent_process():
            limit_for_good(self._plan.settings.threads)

    def _pose(self, requests: Sequence[_Request]) -> list[tuple[Implementation, Task]]:
        """All before the first call, which may leave the process unfit for it."""
        self.pin_threads()
        jobs, problems = self._plan.jobs, {}
        with np.errstate(all="ignore"):
            for key, given in {(r.job, r.case): r.given for r in requests}.items():
                job = jobs[key[0]]
                case = Case(job.task, **given) if given else job.cases()[0]
                problems[key] = case.pose()
        return [(jobs[r.job].rivals[r.rival], problems[r.job, r.case]) for r in requests]

    def _packed(self, outcome: Outcome) -> Any:
        try:
            return cloudpickle.dumps(outcome) if self._isolated else outcome
        except Exception as error:
            return Malformed(f"the answer is no plain data: {one_line(error)}")


def _owner(implementation: Implementation) -> Any:
    """Those with the same share a sandbox. The catalogue's code has none."""
    is_ours = is_built_in(implementation.origin)
    return implementation.library or (None if is_ours else implementation.key)


def _unpacked(outcome: Any) -> Outcome:
    return pickle.loads(outcome) if isinstance(outcome, bytes) else outcome
