"""Making a failing input smaller, rounder and sparser, while it fails in the same way."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from functools import partial
from typing import Any

import numpy as np
from numpy.random import Generator

from .climbing import climb
from .moves import Array, is_hermitian, is_in_range
from .probe import OutOfTime, Point, Probe, Shot

#: A failure this far past its threshold fails with another BLAS or processor too.
_CLEAR = 100.0
#: Entry by entry takes too long for more than this many.
_MOST_ENTRIES = 400


class Shrinker:
    """It keeps `ordinary` properties, such as full rank, lest the failure become a duller one."""

    def __init__(self, probe: Probe, found: Shot, ordinary: Iterable[str], rng: Generator) -> None:
        self.best = found
        self._probe, self._found, self._rng = probe, found, rng
        self._ordinary = set(ordinary) & set(found.result.properties)

    def run(self) -> Shot:
        with suppress(OutOfTime):
            self._drop_indices()
            self.best = self._climb(self.best, 10 * _CLEAR, patience=100)
            self._drop_and_recover()
            before: Shot | None = None
            while before is not self.best:
                before = self.best
                self._simplify_entries()
                self._drop_indices()
        return self.best

    def _is_alike(self, shot: Shot) -> bool:
        if shot.failed and shot.result.cause != self._found.result.cause:
            return False
        return self._ordinary <= set(shot.result.properties) and (
            self._found.refusable or not shot.refusable
        )

    def _take(self, shot: Shot | None) -> bool:
        enough = min(_CLEAR, self.best.severity)
        if shot and shot.failed and shot.severity >= enough and self._is_alike(shot):
            self.best = shot
            return True
        return False

    def _try(self, point: Point) -> bool:
        if all(map(np.array_equal, point, self.best.point)):
            return False
        if is_in_range(self.best.point) and not is_in_range(point):
            return False
        return self._take(self._probe.shoot(point, screen=self._found.screened))

    def _climb(self, start: Shot, goal: float, patience: int) -> Shot:
        options: dict[str, Any] = {"goal": goal, "patience": patience, "allowed": self._is_alike}
        return climb(self._probe, start, self._rng, mild=True, **options)

    def _drop_indices(self) -> None:
        while any(map(self._try, self._smaller())):
            pass

    def _drop_and_recover(self) -> None:
        """Dropping an index often cures the failure, and a short search brings it back."""
        shoot = partial(self._probe.shoot, screen=self._found.screened)
        while True:
            shots = [s for s in map(shoot, self._smaller()) if s and self._is_alike(s)]
            shots.sort(key=lambda shot: -shot.severity)
            # If the largest cut will do, it saves many small ones.
            smallest = sorted(shots, key=lambda shot: sum(array.size for array in shot.point))
            climbs = (self._climb(shot, 10 * _CLEAR, 120) for shot in smallest[:1] + shots[:3])
            if not any(map(self._take, climbs)):
                return
            self._drop_indices()

    def _smaller(self) -> Iterator[Point]:
        """Without runs of indices, the longest first, along one letter or along all at once."""
        point, axes = self.best.point, self._probe.task.axes
        lengths = {
            letter: length
            for letters, array in zip(axes, point, strict=True)
            for letter, length in zip(letters, array.shape, strict=True)
        }
        groups = [*lengths, "".join(lengths)] if len(lengths) > 1 else [*lengths]
        run = max(lengths.values())
        while run := run // 2:
            for group in groups:
                length = min(lengths[letter] for letter in group)
                for start in reversed(range(0, length, run)) if run < length else ():
                    dropped = range(start, min(start + run, length))
                    yield tuple(map(partial(_without, group, dropped), point, axes))

    def _simplify_entries(self) -> None:
        everything = range(len(self.best.point))
        self._try(_changed(self.best.point, everything, _unit_scale))
        for k in everything:
            self._try(_changed(self.best.point, [k], _unit_scale))
            self._try(_changed(self.best.point, [k], lambda array: array.real))
        any(self._try(_changed(self.best.point, everything, way)) for way in _ROUNDINGS[2:])
        if sum(array.size for array in self.best.point) > _MOST_ENTRIES:
            return
        for k in everything:
            for index in np.ndindex(self.best.point[k].shape):
                for way in _ROUNDINGS:
                    point = _changed(self.best.point, [k], partial(_at, index, way))
                    if point[k][index] == self.best.point[k][index] or self._try(point):
                        break


def _without(letters: str, dropped: range, array: Array, axes: str) -> Array:
    for axis, letter in enumerate(axes):
        if letter in letters:
            array = np.delete(array, dropped, axis)
    return np.ascontiguousarray(array)


def _changed(point: Point, which: Iterable[int], change: Callable[[Array], Array]) -> Point:
    with np.errstate(all="ignore"):
        return tuple(
            np.ascontiguousarray(change(array), array.dtype) if k in which else array
            for k, array in enumerate(point)
        )


def _at(index: tuple[int, ...], change: Callable[[Array], Array], array: Array) -> Array:
    new = array.copy()
    new[index] = change(array[index][None])[0]
    if is_hermitian(array):
        new[index[::-1]] = np.conj(new[index])
    return new


def _unit_scale(array: Array) -> Array:
    """By a power of two, which changes no rounding; not if the entries are plain already."""
    largest = abs(array).max()
    if 0.1 <= largest < 100 or not largest:
        return array
    power = -int(np.frexp(largest)[1])
    return array * 2.0 ** (power // 2) * 2.0 ** (power - power // 2)


def _to_digits(digits: int, array: Array) -> Array:
    if array.dtype.kind == "c":
        return _to_digits(digits, array.real) + 1j * _to_digits(digits, array.imag)
    return np.array([float(f"{x:.{digits - 1}e}") for x in array.flat]).reshape(array.shape)


#: From the simplest result to the least.
_ROUNDINGS: list[Callable[[Array], Array]] = [
    np.zeros_like,
    lambda array: np.sign(array.real),
    np.round,
    *(partial(_to_digits, digits) for digits in (1, 2, 3, 4, 6, 8, 10, 12, 14)),
]
