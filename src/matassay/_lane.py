"""A lane: a judging process and its calling processes, working through one batch at a time."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import replace
from functools import cache
from typing import Any

from ._bench import Bench, Call, Entrants, Key, Timed
from ._calling import Lost
from ._errors import InputError
from ._patience import NOT_CALLED, Patience
from ._standings import grouped
from ._timing import Timing
from ._verdicts import Result
from ._workers import InProcess, Limits, Worker

Verified = dict[int, list[Result | Key]]
#: The environment of each machine of a cluster, by its name.
Hosts = dict[str, Any]
Timings = tuple[list[tuple[int, Key, Timing | Result]], Hosts]

#: Where rivals that are otherwise kept apart are timed together.
_COMMON_ROOM = -1


class Lane:
    """Judges never share a process with the code that they judge, unless nothing is isolated."""

    def __init__(self, start: Callable[[Limits], Worker | InProcess], limits: Limits) -> None:
        self._workers, self._closed = [start(Limits())], False

        @cache
        def caller(room: int) -> Worker | InProcess:
            self._workers.append(start(limits))
            if self._closed:
                self.abandon()
            return self._workers[-1]

        self._judge, self._caller = self._workers[0], caller

    def verify(self, jobs: Sequence[int], given_up: Collection[tuple[str, str]]) -> Verified:
        inputs, calls = self._judged(Bench.prepare, jobs)
        patience, outcomes = Patience(given_up), {}
        for own in grouped(calls, lambda one: one.room).values():
            outcomes.update(self._call(inputs, own, patience))
        return {job: [] for job in jobs} | self._judged(Bench.judge, outcomes)

    def time(self, jobs: Sequence[int], entrants: Entrants, here: Hosts | None = None) -> Timings:
        host = next(iter(here or ()), "")
        inputs, calls = self._judged(Bench.prepare, jobs, entrants)
        judged = self._judged(Bench.judge_timings, self._time(inputs, calls))
        # A failure among rivals from elsewhere may be the doing of one of them.
        if len({one.room for one in calls}) > 1:
            for one in [one for one in calls if isinstance(judged[one][1], Result)]:
                judged |= self._judged(Bench.judge_timings, self._time(inputs, [one]))
        timings = [
            (one.job, key, replace(outcome, host=host) if isinstance(outcome, Timing) else outcome)
            for one, (key, outcome) in judged.items()
        ]
        return timings, here or {}

    def abandon(self) -> None:
        self._closed = True
        for worker in self._workers:
            worker.abandon()

    def close(self) -> None:
        self.abandon()
        for worker in self._workers:
            worker.close()

    def _call(
        self, inputs: Any, calls: Sequence[Call], patience: Patience, *, again: bool = False
    ) -> dict[Call, list[Any]]:
        """When a call is lost, those before it are made again, and then those after it."""
        outcomes: dict[Call, list[Any]] = {}
        while calls:
            refused = {one for one in calls if (one.task, one.name) in patience.given_up}
            outcomes.update({one: [NOT_CALLED] for one in refused})
            if not (calls := [one for one in calls if one not in refused]):
                break
            caller = self._caller(calls[0].room)
            answer = caller.run(Bench.call, inputs, calls)
            if not isinstance(answer, Lost):
                for one in calls:
                    patience.note(one.task, one.name, None)
                return outcomes | dict(zip(calls, answer, strict=True))
            if (position := caller.position) is None:
                # No call was running, so none is to blame.
                if again:
                    raise InputError(f"getting ready to call {calls[0].name} {answer.message}")
                return outcomes | self._call(inputs, calls, patience, again=True)
            outcomes.update(self._call(inputs, calls[:position], patience))
            lost, calls = calls[position], calls[position + 1 :]
            patience.note(lost.task, lost.name, answer.cause)
            outcomes[lost] = [answer]
        return outcomes

    def _time(self, inputs: Any, calls: Sequence[Call]) -> dict[Call, Timed]:
        """Rivals share a process here. If it is lost, narrow down to the case, then the rival."""
        if not calls:
            return {}
        rooms = {one.room for one in calls}
        caller = self._caller(rooms.pop() if len(rooms) == 1 else _COMMON_ROOM)
        timings = caller.run(Bench.time, inputs, calls)
        if not isinstance(timings, Lost):
            return dict(zip(calls, timings, strict=True))
        if len(calls) == 1:
            return {calls[0]: (None, timings)}
        cases = list(grouped(calls, lambda one: one.case).values())
        parts = cases if len(cases) > 1 else [[one] for one in calls]
        return {one: timed for part in parts for one, timed in self._time(inputs, part).items()}

    def _judged(self, step: Callable[..., Any], *args: Any) -> Any:
        value = self._judge.run(step, *args)
        if isinstance(value, Lost):
            raise InputError(f"making or judging a case {value.message}")
        return value
