"""The steps of a run, as the process that holds its plan performs them."""

import pickle
import zlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, NamedTuple

import cloudpickle
import numpy as np
from threadpoolctl import ThreadpoolController

from ._calling import Malformed, Outcome, call_repeatedly
from ._errors import one_line
from ._judging import Judge
from ._planning import Job, Trial
from ._registry import Implementation
from ._remembering import RememberingJudge, can_remember
from ._sources import is_built_in
from ._task import Task
from ._timing import Timing, time_rivals
from ._verdicts import Result
from ._workers import begin_call

#: A case's id and an implementation's name.
Key = tuple[str, str]
#: Which rivals to time on each case, by their names and its id.
Entrants = Mapping[str, Sequence[str]]

#: A time, unless a call failed, and the packed outcome of the last call.
Timed = tuple[Timing | None, Any]

#: Code from outside the catalogue is called apart, in up to this many processes.
_ROOMS = 6
#: A survey repeats the calls on one case in this many.
_SURVEY_STRIDE = 4


@dataclass(frozen=True)
class Plan:
    jobs: Sequence[Job]
    #: The results that an earlier run finished.
    done: frozenset[Key] = frozenset()
    threads: int = 1
    survey: bool = False
    remember: bool = False


class Call(NamedTuple):
    job: int
    #: Its place among the cases that were prepared together.
    case: int
    rival: int
    task: str
    name: str
    #: The process to call it in.
    room: int


class Bench:
    """One process prepares cases and later judges them. Others make the calls in between.

    What passes between them is packed as bytes, so that no go-between loads it.
    """

    def __init__(self, plan: Plan, *, isolated: bool) -> None:
        self._plan, self._isolated = plan, isolated
        self._judges: list[tuple[int, Judge]] = []
        foreign = (i for job in plan.jobs for i in job.rivals if not is_built_in(i.origin))
        keys = dict.fromkeys((i.task, i.name) for i in foreign)
        self._rooms = {key: 1 + k % _ROOMS for k, key in enumerate(keys)}
        self._libraries = ThreadpoolController() if isolated else None

    def prepare(self, jobs: Sequence[int], only: Entrants | None = None) -> tuple[Any, list[Call]]:
        """The inputs of the jobs' cases, and the calls to make on them."""
        self._pin_threads()
        inputs: list[tuple[str, Any]] = []
        self._judges, calls = [], []
        with np.errstate(all="ignore"):
            for index in jobs:
                job = self._plan.jobs[index]
                for case in job.cases():
                    if only is not None and case.id not in only:
                        continue
                    remember = self._plan.remember and can_remember(case)
                    judge = (RememberingJudge if remember else Judge)(case)
                    calls += [
                        Call(index, len(inputs), k, i.task, i.name, self._room(i.task, i.name))
                        for k, i in enumerate(job.rivals)
                        if (
                            self._is_due(judge, k, job) if only is None else i.name in only[case.id]
                        )
                    ]
                    self._judges.append((index, judge))
                    # Every process has a trial's input already, and it may be large.
                    given = None if isinstance(job, Trial) else (case.args, case.options)
                    inputs.append((case.id, given))
        return self._pack(inputs), calls

    def call(self, inputs: Any, calls: Sequence[Call]) -> list[list[Any]]:
        """The distinct outcomes of each call."""
        self._pin_threads()
        problems, outcomes = self._pose(inputs, calls), []
        for position, one in enumerate(calls):
            case_id, problem = problems[one.case]
            rival = self._rival(one)
            once = self._plan.survey and zlib.crc32(case_id.encode()) % _SURVEY_STRIDE
            begin = partial(begin_call, position)
            seen = call_repeatedly(rival, problem, case_id, 1 if once else 2, begin)
            outcomes.append([self._pack_outcome(outcome) for outcome in seen])
        return outcomes

    def judge(self, outcomes: Mapping[Call, Sequence[Any]]) -> dict[int, list[Result | Key]]:
        """The results of each prepared job. A key stands for one that was done earlier."""
        made = {(one.case, one.rival): seen for one, seen in outcomes.items()}
        results: dict[int, list[Result | Key]] = {}
        self._judges.reverse()
        for case in range(len(self._judges)):
            # Judging fills a problem with large arrays, so each goes when it is done.
            index, judge = self._judges.pop()
            for k, rival in enumerate(self._plan.jobs[index].rivals):
                result: Result | Key = (judge.case.id, rival.name)
                if (case, k) in made:
                    result = judge.verdict(rival, [*map(self._unpack, made[case, k])])
                elif result not in self._plan.done:
                    result = judge.skip(rival) or result
                results.setdefault(index, []).append(result)
            judge.finish()
        return results

    def time(self, inputs: Any, calls: Sequence[Call]) -> list[Timed]:
        """Calls on the same case are rivals, and take turns."""
        self._pin_threads()
        timings = []
        for case, (_, problem) in self._pose(inputs, calls).items():
            rivals = [self._rival(one) for one in calls if one.case == case]
            timed = time_rivals(rivals, problem, lambda: begin_call(0))
            timings += [(timing, self._pack_outcome(outcome)) for timing, outcome in timed]
        return timings

    def judge_timings(
        self, timings: Mapping[Call, Timed]
    ) -> dict[Call, tuple[Key, Timing | Result]]:
        """A function that passed before and fails now has hidden state, and gets no time."""
        judged: dict[Call, tuple[Key, Timing | Result]] = {}
        for one, (timing, outcome) in timings.items():
            judge = self._judges[one.case][1]
            result = judge.verdict(self._rival(one), [self._unpack(outcome)])
            stands = timing if not result.verdict.broken else None
            judged[one] = (judge.case.id, one.name), stands or replace(result, repeatable=False)
        return judged

    def _is_due(self, judge: Judge, rival: int, job: Job) -> bool:
        done = (judge.case.id, job.rivals[rival].name) in self._plan.done
        return not done and not judge.reason_to_skip(job.rivals[rival])

    def _rival(self, call: Call) -> Implementation:
        return self._plan.jobs[call.job].rivals[call.rival]

    def _room(self, task: str, name: str) -> int:
        return self._rooms.get((task, name), 0)

    def _pose(self, packed: Any, calls: Sequence[Call]) -> dict[int, tuple[str, Task]]:
        """All before the first call, which may leave the process unfit for it."""
        inputs, problems = self._unpack(packed), {}
        with np.errstate(all="ignore"):
            for case, job in {one.case: self._plan.jobs[one.job] for one in calls}.items():
                case_id, given = inputs[case]
                problem = (
                    job.case.pose() if isinstance(job, Trial) else job.task(*given[0], **given[1])
                )
                problems[case] = case_id, problem
        return problems

    def _pin_threads(self) -> None:
        """Before every step, in case an implementation changed the number."""
        for library in self._libraries.lib_controllers if self._libraries else ():
            if library.num_threads != self._plan.threads:
                library.set_num_threads(self._plan.threads)

    def _pack(self, value: Any) -> Any:
        return cloudpickle.dumps(value) if self._isolated else value

    def _pack_outcome(self, outcome: Outcome) -> Any:
        try:
            return self._pack(outcome)
        except Exception as error:
            return self._pack(Malformed(f"the answer is no plain data: {one_line(error)}"))

    @staticmethod
    def _unpack(value: Any) -> Any:
        return pickle.loads(value) if isinstance(value, bytes) else value
