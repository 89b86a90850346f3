"""Trying an implementation on one input after another."""

import math
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from time import monotonic
from typing import Any

import numpy as np

from .._core.cases import Case
from .._core.diagnosis import diagnosed
from .._core.errors import InputError, TooCostly, Unconfirmed
from .._core.judging import Judge
from .._core.outcomes import Outcome
from .._core.recipes import Recipe
from .._core.registry import Implementation
from .._core.task import Task
from .._core.verdicts import Result, Verdict
from .._running.call import call_repeatedly
from .._running.limits import Limits
from .._running.parcel import for_child, opened
from .._running.process import Died, Process, begin_call
from .allowance import TooSlow, allowance
from .points import Point, points_of

#: Seconds for each stage of an input: making it, judging it and, if it is large, the call.
_ALLOWED = 3.0
#: Seconds for the reference of a find.
_ALLOWED_TO_CONFIRM = 10.0
#: Past this order a sound function may be slow, so a long call is not taken for a hang.
_LARGE = 64


class OutOfTime(Exception):
    """The budget is spent."""


@dataclass(frozen=True)
class Shot:
    """An input, and how the implementation fared on it."""

    point: Point
    result: Result
    #: Whether a sound implementation may refuse it.
    refusable: bool
    #: Whether only the checks that need no reference ran.
    screened: bool

    @property
    def failed(self) -> bool:
        return self.result.verdict.broken

    @property
    def severity(self) -> float:
        """The worst ratio over its threshold."""
        worst = self.result.worst_check
        if worst is None or (self.failed and worst.passed):
            return math.inf if self.failed else 0.0
        return worst.severity


class Probe:
    """Calls in a sandbox, and judges here. It remembers the worst pass."""

    def __init__(
        self,
        task: type[Task],
        implementation: Implementation,
        limits: Limits,
        modules: Iterable[str] = (),
    ) -> None:
        """`modules` define the functions that may be among the arguments."""
        self.task, self.implementation = task, implementation
        self.tried = 0
        #: Inputs that were given up, since they took too long.
        self.too_slow = 0
        self.worst: Shot | None = None
        self.deadline = math.inf
        self._allowed, self._slow_order = _ALLOWED, math.inf
        modules = [task.__module__, *implementation.modules, *modules]
        content = for_child((task, implementation), modules)
        self._sandbox = self._hurried = Process(opened, content, limits)
        if not limits.seconds or limits.seconds > _ALLOWED:
            self._hurried = Process(opened, content, Limits(_ALLOWED, limits.memory))

    @property
    def can_screen(self) -> bool:
        return self.implementation.claim in self.task.backward_claims

    def points(self, recipe: Recipe) -> list[Point]:
        """None at orders that have proved too slow."""
        self.mind_deadline()
        order = recipe.parameters.get("n")
        if isinstance(order, int) and order >= self._slow_order:
            return []
        try:
            with allowance(self._allowed):
                return points_of(recipe)
        except TooSlow:
            self.too_slow += 1
            return []

    def shoot(self, point: Point, *, screen: bool = False, calls: int = 1) -> Shot | None:
        return next(self.volley([point], screen=screen, calls=calls), None)

    def volley(self, points: Iterable[Point], *, screen: bool, calls: int = 1) -> Iterator[Shot]:
        """Those for which the implementation promises something. One trip serves them all.

        With `screen`, the reference is left out if the claim can be judged without it.
        """
        self.mind_deadline()
        screen = screen and self.can_screen
        admitted = [(point, judge) for point in points if (judge := self._admit(point, screen))]
        for point, judge, outcomes in self._answers(admitted, calls) if admitted else ():
            self.mind_deadline()
            try:
                with allowance(self._allowed):
                    result = judge.verdict(self.implementation, outcomes)
                    if calls > 1:
                        result = diagnosed(result, judge, self.implementation, outcomes[-1])
                    refusable = bool(judge.problem.excuse(ValueError(), self.implementation.claim))
            except TooSlow:
                self._give_up(point)
                continue
            except (InputError, Unconfirmed):
                continue
            self.tried += 1
            shot = Shot(point, result, refusable, screen)
            if result.verdict is Verdict.PASS:
                self.worst = max(filter(None, [self.worst, shot]), key=lambda s: s.severity)
            # Where a method may break down, it is no discovery that it divides by zero unwarned.
            expected = shot.refusable and result.cause == "finite"
            if result.verdict.judged and result.verdict is not Verdict.KNOWN and not expected:
                yield shot

    def confirm(self, point: Point, *, screen: bool = False) -> Shot | None:
        """The failure again, in a fresh process, and with a reference that could be confirmed."""
        self.close()
        deadline, too_slow = self.deadline, self.too_slow
        self.deadline, self._allowed = math.inf, _ALLOWED_TO_CONFIRM
        try:
            shot = self.shoot(point, screen=screen, calls=2)
            if self.too_slow > too_slow and self.can_screen:
                shot = self.shoot(point, screen=True, calls=2)
        finally:
            self.deadline, self._allowed = deadline, _ALLOWED
        if shot is None or not shot.failed or shot.result.cause == "not judged":
            return None
        try:
            # An input that has no answer can still get a wrong one.
            with suppress(InputError, TooCostly, TooSlow), allowance(_ALLOWED_TO_CONFIRM):
                _ = self._judge(point, shot.screened).problem.exact
        except Unconfirmed:
            return None
        return shot

    def properties(self, point: Point) -> frozenset[str]:
        try:
            return frozenset(self._judge(point, screen=True).facts.properties)
        except InputError:
            return frozenset()

    def close(self) -> None:
        self._sandbox.close()
        self._hurried.close()

    def mind_deadline(self) -> None:
        if monotonic() > self.deadline:
            raise OutOfTime

    def _give_up(self, point: Point) -> None:
        self.too_slow += 1
        if point.order > _LARGE:
            self._slow_order = min(self._slow_order, max(_LARGE + 1, 0.8 * point.order))

    def _answers(
        self, admitted: list[tuple[Point, Judge]], calls: int
    ) -> list[tuple[Point, Judge, list[Outcome]]]:
        """If a call never comes back, that one alone."""
        is_large = any(point.order > _LARGE for point, _ in admitted)
        sandbox = self._hurried if is_large else self._sandbox
        inputs = [
            (judge.problem.dtype.name, point.case.args, point.case.options, point.case.stored)
            for point, judge in admitted
        ]
        answers: list[tuple[Point, Judge, list[Outcome]]] = []
        try:
            for outcomes in sandbox.run(_call, inputs, calls):
                answers.append((*admitted[len(answers)], outcomes))
        except Died as death:
            if not death.in_call:
                name = self.implementation.name
                raise InputError(f"getting ready to call {name} {death.lost.message}") from None
            point, judge = admitted[len(answers)]
            if sandbox is self._sandbox or death.lost.cause != "timed out":
                return [(point, judge, [death.lost])]
            self._give_up(point)
        return answers

    def _admit(self, point: Point, screen: bool) -> Judge | None:
        implementation = self.implementation
        try:
            with allowance(self._allowed):
                judge = self._judge(point, screen)
                # What a family declares is lost on the way to a test, or by a move.
                unseen = implementation.requires & point.case.declared
                if judge.reason_to_skip(implementation) or (
                    unseen and unseen - set(judge.problem.tags())
                ):
                    return None
                # An entry that names its checks leaves the others to hunt for.
                excused = any(entry.checks is None for entry in judge.known(implementation))
                return (
                    None if excused or judge.problem.excuse(None, implementation.claim) else judge
                )
        except TooSlow:
            self._give_up(point)
        except (InputError, Unconfirmed):
            pass
        return None

    def _judge(self, point: Point, screen: bool) -> Judge:
        judge = Judge(replace(point.case, selector=(), backward_only=screen))
        # None of these references will be wanted again.
        vars(judge.problem)["reference_version"] = None
        return judge


def _call(subject: Any, inputs: list[Any], calls: int) -> Iterator[list[Outcome]]:
    task, implementation = subject
    for dtype, args, options, stored in inputs:
        # The id of `matassay.check`, so that a written test seeds the generators alike.
        case = Case(task, "input", "", dtype, args, options, stored=stored)
        with np.errstate(all="ignore"):
            problem = case.pose()
        yield call_repeatedly(implementation, problem, case.id, calls, begin_call)
