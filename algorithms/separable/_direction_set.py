"""Minimizing a sum of squares from its values alone.

This is Powell's method of conjugate directions with the restart that Brent gave PRAXIS: after
each cycle, the directions become the principal axes of the quadratic that they imply. PRAXIS's
random steps and its search along a curve are left out.
"""

import math
from collections.abc import Callable

import numpy as np

from .._common.arrays import Array

#: ``x -> ‖r‖, the rounding error in it``; ‖r‖ is infinite where it is not defined.
Residual = Callable[[Array], tuple[float, float]]

_MOST_CYCLES = 100


def search(residual: Residual, start: Array, units: Array) -> tuple[Array, bool]:
    """``x, converged``. It has converged once two cycles in a row gain only rounding."""
    walk, idle = _Walk(residual, start), 0
    axes = np.diag(units) / (100 * walk.stride)
    for _ in range(_MOST_CYCLES):
        before = walk.value
        # Conjugate directions of unit curvature factor the inverse Hessian.
        _, lengths, turned = np.linalg.svd(walk.cycle(axes) / units)
        axes = np.maximum(lengths, 1e-8 * lengths[0])[:, None] * turned * units
        idle = idle + 1 if before - walk.value <= walk.noise else 0
        if idle == 2:
            return walk.x, True
    return walk.x, False


class _Walk:
    """The best point so far. Directions are kept scaled so that ‖r‖² rises as t² along them."""

    def __init__(self, residual: Residual, x: Array) -> None:
        self._residual, self.x, self.value, self.noise = residual, x, math.inf, 0.0
        self._try(x)
        self.stride = math.sqrt(self.value + self.noise) / 10 or 1.0

    def cycle(self, axes: Array) -> Array:
        """Replace the axes, one by one, by mutually conjugate directions."""
        first = self.value
        old, conjugate = list(axes[1:]), [self._minimize_along(axes[0])]
        while old:
            origin, before, gains = self.x, self.value, []
            for j, direction in enumerate(old):
                value = self.value
                old[j] = self._minimize_along(direction)
                gains.append(value - self.value)
            conjugate = [self._minimize_along(direction) for direction in conjugate]
            gain = before - self.value
            self._adapt_stride(gain)
            # Dropping the direction that gained most keeps the set independent.
            dropped = old.pop(int(np.argmax(gains)))
            moved = max(gains) > self.noise
            conjugate.append(
                self._minimize_along((self.x - origin) / math.sqrt(gain) if moved else dropped)
            )
        if len(axes) == 1:
            self._adapt_stride(first - self.value)
        return np.array(conjugate)

    def _adapt_stride(self, gain: float) -> None:
        """Probe about as far as the last move went, and far enough to rise above rounding."""
        self.stride = math.sqrt(max(gain, self.stride**2 / 1e4, 100 * self.noise)) or 1.0

    def _minimize_along(self, direction: Array) -> Array:
        """Move to the vertex of a parabola through three values. Returns the direction rescaled."""
        for _ in range(20):
            x, middle, step = self.x, self.value, self.stride * direction
            ahead, behind = self._try(x + step), self._try(x - step)
            rise = (ahead + behind) / 2 - middle
            if not rise < 100 * self.stride**2:
                direction = direction / 5
            elif rise <= self.noise:
                direction = direction * 3
            else:
                t = min(max((behind - ahead) / (4 * rise), -10), 10)
                if self._try(x + t * step) > middle + self.noise:
                    self._try(x + t / 4 * step)
                return step / math.sqrt(rise)
        # The function is flat this way, so the direction goes back to its first length.
        return direction / 3**20 if rise <= self.noise else direction

    def _try(self, x: Array) -> float:
        norm, noise = self._residual(x)
        if (value := norm * norm) < self.value:
            self.x, self.value, self.noise = x, value, noise * (2 * norm + noise)
        return value
