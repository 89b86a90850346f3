"""Searching for the input on which an implementation has its worst check ratio."""

from collections.abc import Collection, Sequence
from contextlib import closing, suppress
from itertools import count
from time import monotonic

import numpy as np

from .._core.halves import taken_by
from .._core.registry import DTYPES, Implementation, home_of
from .._core.task import Task
from .._discovery.suites import find_families
from .._running.limits import Limits
from .climbing import climb
from .draws import Draws
from .probe import OutOfTime, Probe, Shot
from .shrinking import Shrinker
from .starts import random_starts

#: The first rounds climb among unremarkable inputs and draw little: a failure there says the most.
_MILD_CLIMBS = 8
_DRAWS_PER_CLIMB = 30
_PATIENCE = 80
#: Past this order the checks that need no reference judge alone, if the task has such.
_REFERENCE_ORDER = 40
#: Every so many rounds and draws, the checks that need the reference steer the search too.
_WITH_REFERENCE = 5
#: Shrinking may take this share of the budget, on top of the search.
_SHRINKING_SHARE = 0.3


class Hunt:
    """The same seed tries the same inputs in the same order, as far as the budget goes."""

    def __init__(
        self,
        task: type[Task],
        implementation: Implementation,
        limits: Limits,
        *,
        seed: int = 0,
        dtypes: Sequence[str] = (),
        families: Sequence[str] | None = (),
        accepts: Collection[str] = (),
    ) -> None:
        """`families` names those to draw from: all if empty, and none if None."""
        #: A confirmed failure.
        self.find: Shot | None = None
        #: Failures that did not repeat, or for which no reference could be confirmed.
        self.unconfirmed = 0
        self._rng = np.random.default_rng(seed)
        self._dtypes = taken_by(task, dtypes or implementation.dtypes or DTYPES[:1])
        # Those of `stress` alone are known to defeat accepted methods.
        chosen = [
            family
            for family in (() if families is None else find_families(task, families))
            if (families or family.suites["quick"]) and not implementation.known_on({family.name})
        ]
        self.probe = Probe(task, implementation, limits, {home_of(f.function) for f in chosen})
        sides = bool(accepts or implementation.accepts)
        # A stream of their own, so that they do not depend on how the climbs went.
        (rng,) = self._rng.spawn(1)
        self._draws = Draws(task, chosen, rng, backward=self.probe.can_screen, sides=sides)

    def run(self, budget: float) -> None:
        with closing(self.probe), np.errstate(all="ignore"):
            self._warm_up()
            self.probe.deadline = monotonic() + budget
            with suppress(OutOfTime):
                for turn in count():
                    if (shot := self._round(turn)) and shot.failed:
                        self._catch(shot, budget)
                    if self.find:
                        return

    def _warm_up(self) -> None:
        """The first call may compile for longer than the budget."""
        dtype = self._dtypes[0]
        if not any(self._random_start(dtype, mild=True, screen=True) for _ in range(20)):
            any(self._drawn(dtype, screen=True) for _ in range(20))

    def _drawn(self, dtype: str, *, screen: bool) -> list[Shot]:
        for recipe in self._draws.draw(dtype) if self._draws.families else ():
            if points := self.probe.points(recipe):
                screen = screen or points[0].order > _REFERENCE_ORDER
                return list(self.probe.volley(points, screen=screen))
        return []

    def _round(self, turn: int) -> Shot | None:
        """Draws from the families, then a climb from the worst small one or from a random start."""
        self.probe.mind_deadline()
        mild, screen = turn < _MILD_CLIMBS, turn % _WITH_REFERENCE != _WITH_REFERENCE - 1
        starts = []
        for draw in range(min(_DRAWS_PER_CLIMB, turn * _DRAWS_PER_CLIMB // _MILD_CLIMBS)):
            dtype = self._dtypes[(turn + draw) % len(self._dtypes)]
            for shot in self._drawn(dtype, screen=draw % _WITH_REFERENCE > 0):
                if shot.failed:
                    return shot
                starts += [shot] if _can_climb(shot) else []
        dtype = self._dtypes[0 if mild else int(self._rng.integers(len(self._dtypes)))]
        worst, luck = self.probe.worst, self._rng.random()
        start = max(starts, key=lambda shot: shot.severity, default=None)
        if not mild and luck < 0.2 and worst and _can_climb(worst):
            start = worst
        elif mild or not start or luck < 0.6:
            start = self._random_start(dtype, mild=mild, screen=screen) or start
        if not start:
            return None
        return climb(
            self.probe,
            start,
            self._rng,
            goal=1,
            patience=_PATIENCE,
            mild=mild,
            allowed=lambda shot: not (mild and shot.refusable),
        )

    def _random_start(self, dtype: str, *, mild: bool, screen: bool) -> Shot | None:
        points = random_starts(self.probe.task, self._rng, dtype, mild=mild)
        shots = (self.probe.shoot(point, screen=screen) for point in points)
        return next(filter(None, shots), None)

    def _catch(self, shot: Shot, budget: float) -> None:
        # A call that took all its time would take it again at every step.
        if shot.result.cause in ("timed out", "out of memory"):
            self.find = shot
            return
        # A large reference can wait until the input has shrunk.
        self.find = self.probe.confirm(shot.point, screen=shot.screened and not shot.point.is_small)
        if self.find:
            deadline = self.probe.deadline
            self.probe.deadline = monotonic() + max(5, _SHRINKING_SHARE * budget)
            start = shot if shot.result.cause == self.find.result.cause else self.find
            # Shrinking is far quicker if the same check fails without the reference.
            quick = None if start.screened else self.probe.confirm(start.point, screen=True)
            start = quick if quick and quick.result.cause == start.result.cause else start
            shrunk = Shrinker(self.probe, start, self._ordinary(), self._rng).run()
            self.find = self.probe.confirm(shrunk.point) or self.probe.confirm(shot.point)
            self.probe.deadline = deadline
        self.unconfirmed += not self.find

    def _ordinary(self) -> set[str]:
        """The properties that random inputs always have."""
        draws = (random_starts(self.probe.task, self._rng, DTYPES[0], mild=True) for _ in range(20))
        points = filter(None, (next(draw, None) for draw in draws))
        held = [set(tags) for point in points if (tags := self.probe.properties(point))]
        return set.intersection(*held) if held else set()


def _can_climb(shot: Shot) -> bool:
    return shot.point.is_small and bool(shot.point.arrays)
