"""The Gauss–Newton iteration, with step halving or with Marquardt's damping.

Golub and Pereyra (1973) leave step control and stopping open. Here a step is taken if it lowers
‖r‖. Near the minimum that change drowns in rounding while half the digits are still missing, so
there a step is taken if it lowers the part of r in the range of the Jacobian.
"""

import math
from collections.abc import Iterator
from itertools import islice
from typing import Protocol

import numpy as np
from scipy.linalg.blas import dasum, dnrm2

from .._common.arrays import Array
from ._functionals import Fit, Functional, Point
from ._trapezoid import EPS, Trapezoid

_MOST_ITERATIONS = 500
_MOST_TRIALS = 40
#: Once ‖r‖ has settled, so few refusals in a row show that only rounding is left.
_MOST_SETTLED_TRIALS = 4


class Linearization:
    """The first stage of §5: the Jacobian at a point is reduced once, whatever the step."""

    def __init__(self, functional: Functional, point: Point) -> None:
        self.point, self.factors = point, Trapezoid(functional.jacobian(point))
        self.full_step, _, self.head = self.factors.solve(-point.r)
        #: The length of the part of r that a step can remove.
        self.removable = dnrm2(self.head) if self.factors.rank else 0.0
        self.noise = point.noise + EPS * dasum(point.x * self.factors.lengths)
        #: Whether the fall in ‖r‖ that a full step promises is within rounding.
        self.settled = self.removable**2 <= 8 * self.noise * point.norm
        self.at_minimum = self.settled and self.factors.rank >= functional.determined


class StepRule(Protocol):
    def steps(self, here: Linearization) -> Iterator[Array]:
        """Ever more cautious steps. The last one drawn is the one taken."""


class Halving:
    """(5.2), with t = 1, 1/2, 1/4, ..."""

    def steps(self, here: Linearization) -> Iterator[Array]:
        step = here.full_step
        while True:
            yield step
            step = step / 2


class Damping:
    """(5.3), with F the greatest column lengths that the Jacobian has had.

    ν falls fivefold after a step that is taken and triples after one that is refused.
    """

    def __init__(self) -> None:
        self._nu, self._lengths = 0.1, np.zeros(1)

    def steps(self, here: Linearization) -> Iterator[Array]:
        self._lengths = np.maximum(self._lengths, here.factors.lengths)
        self._nu /= 5
        while True:
            yield here.factors.damped_solution(here.head, self._nu * self._lengths)
            # A ν that is far below the least pivot would change nothing.
            self._nu = max(3 * self._nu, here.factors.least_pivot / 3)


def descend(functional: Functional, rule: StepRule, ftol: float) -> Fit:
    """Iterate until rounding, or until a step promises less than `ftol` of ‖r‖²."""
    if not 0 <= ftol < 1:
        raise ValueError(f"ftol must be at least 0 and below 1, but is {ftol}")
    here = Linearization(functional, functional.start)
    for _ in range(_MOST_ITERATIONS):
        if here.removable <= max(here.noise / 2, math.sqrt(ftol) * here.point.norm):
            return functional.fit(here.point, here.factors.rank >= functional.determined)
        if (there := _advance(functional, rule, here)) is None:
            break
        here = there
    return functional.fit(here.point, here.at_minimum)


def _advance(functional: Functional, rule: StepRule, here: Linearization) -> Linearization | None:
    for step in islice(rule.steps(here), _MOST_SETTLED_TRIALS if here.settled else _MOST_TRIALS):
        trial = functional.at(here.point.x + step)
        if trial is None or not trial.norm <= here.point.norm + here.noise:
            continue
        there = Linearization(functional, trial)
        if trial.norm < here.point.norm - here.noise or there.removable < here.removable:
            return there
    return None
