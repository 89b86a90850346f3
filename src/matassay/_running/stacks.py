"""Stacks of cases, for a function that takes batches."""

import math
import zlib
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache
from itertools import cycle, islice, zip_longest
from typing import Any, NamedTuple

import numpy as np

from .._core.arrays import leaves, mapped
from .._core.cache import fingerprint
from .._core.cases import Case, label_of
from .._core.errors import InputError
from .._core.judging import Judge
from .._core.layouts import Stored
from .._core.registry import Implementation
from .._core.task import Task
from .._discovery.selection import find_task
from .._discovery.suites import suite_recipes

#: The arguments of one case, as a function gets them.
Slice = tuple[Any, ...]

#: Kernels for matrices of up to this many entries work on 4 or 8 at once.
_SMALL = 64
#: The depth of a stack, which leaves those kernels a ragged end.
_DEPTH_IF_SMALL, _DEPTH = 11, 5
#: Neighbours are drawn from this many cases of a shape. Large ones take long to make.
_POOL_IF_SMALL, _POOL = 24, 5


class Neighbour(NamedTuple):
    args: Slice
    #: None for a rescaled copy of the case that is being judged.
    judge: Judge | None = None

    def may_be_refused(self, claim: str) -> bool:
        return bool(self.judge and self.judge.problem.excuse(ValueError(), claim))


@dataclass(frozen=True)
class Stack:
    """Arguments with leading axes of the lengths `shape`."""

    args: Sequence[Stored]
    shape: tuple[int, ...]
    #: Where the case that is being judged lies.
    place: tuple[int, ...]

    def slice_of(self, output: Any) -> Any:
        """Later parts of an answer, such as a status, need not be stacked."""

        def is_stacked(part: Any) -> bool:
            return isinstance(part, np.ndarray) and part.shape[: len(self.shape)] == self.shape

        # A list holds the slices, unless it can be the two or three parts of the answer.
        if isinstance(output, list) and self.shape == (len(output),):
            are_parts = len(output) in (2, 3) and all(map(is_stacked, output))
            if not are_parts:
                return output[self.place[0]]
        if not is_stacked(first := next(leaves(output), None)):
            got = f"has shape {first.shape}" if isinstance(first, np.ndarray) else "is no array"
            raise ValueError(f"the answer to a stack of shape {self.shape} {got}")
        return mapped(lambda part: part[self.place] if is_stacked(part) else part, output)


def stacked(problem: Task, neighbours: Sequence[Neighbour] = (), place: int = 0) -> Stack:
    """Every slice takes the layout of the problem's own."""
    slices = [neighbour.args for neighbour in neighbours]
    slices.insert(place, slice_of(problem))
    args = []
    for own, values in zip_longest(problem._stored, zip(*slices, strict=True)):
        if not _is_stackable(values[0]):
            args.append(Stored(values[0]))
            continue
        steps = own.steps if own else ()
        span = 1 + sum(abs(s) * (n - 1) for s, n in zip(steps, values[0].shape, strict=False))
        args.append(Stored(np.stack(values), (span, *steps) if steps else ()))
    return Stack(args, (len(slices),), (min(place, len(neighbours)),))


def neighbours_of(problem: Task, implementation: Implementation, seed: int) -> list[Neighbour]:
    """Other cases of its shape that the function takes, and itself on another scale."""
    own = slice_of(problem)
    if not (arrays := list(filter(_is_stackable, own))):
        return []
    key = (arrays[0].dtype.name, arrays[0].shape, _form(own, problem.options))
    pool = [
        Neighbour(other, judge)
        for judge, other in _pool(implementation.task, *key)
        if not (_is_choosy(implementation) and _would_skip(judge, implementation))
    ]
    start = seed % len(pool) if pool else 0
    depth = _DEPTH_IF_SMALL if arrays[0].size <= _SMALL else _DEPTH
    others = islice(cycle(pool or [Neighbour(own)]), start, start + depth - 2)
    found = [Neighbour(_rescaled(own)), *others]
    turn = seed // 64 % len(found)
    return found[turn:] + found[:turn]


def slice_of(problem: Task) -> Slice:
    pairs = zip_longest(problem.args, problem._stored)
    return tuple(stored.value if stored else value for value, stored in pairs)


def readings_of(task: type[Task], args: Sequence[Any]) -> list[list[int]]:
    """How many leading axes each of a user's own arguments may have, the likelier way first."""
    extra = []
    # The task says what is wrong with a ragged list.
    with suppress(ValueError):
        extra = [np.ndim(a) - len(s) if s else 0 for a, s in zip(args, task.axes, strict=False)]
    pairs = list(zip(extra, task.axes, strict=False))
    if len(extra) != len(args) or not any(axes[1:] for _, axes in pairs):
        return [[0] * len(args)]
    # A vector may stand for several, and then has one leading axis less.
    most = max(k for k, axes in pairs if axes[1:])
    first = [max(0, min(k, most)) for k in extra]
    second = [max(0, k - (len(axes) == 1)) for k, axes in pairs]
    return [first] if second == first else [first, second]


def slices_in(args: Sequence[Any], extra: Sequence[int]) -> tuple[tuple[int, ...], Iterator[Slice]]:
    """The shape to which the `extra` leading axes broadcast, and the slices in order."""
    if not any(extra):
        return (), iter([tuple(args)])
    try:
        shape = np.broadcast_shapes(*(np.shape(a)[:k] for a, k in zip(args, extra, strict=True)))
    except ValueError:
        shapes = " and ".join(str(np.shape(a)) for a in args)
        raise InputError(f"the leading axes of {shapes} do not broadcast") from None
    if 0 in shape:
        raise InputError("the stack is empty")
    full = [
        np.broadcast_to(a, shape + np.shape(a)[k:]) if k else None
        for a, k in zip(args, extra, strict=True)
    ]
    return shape, (
        tuple(a if whole is None else whole[place] for a, whole in zip(args, full, strict=True))
        for place in np.ndindex(shape)
    )


def _is_stackable(value: Any) -> bool:
    return isinstance(value, np.ndarray) and value.ndim > 0


def _form(args: Slice, options: Any) -> str:
    """Cases can share a stack if they differ only in the entries of their arrays."""
    return fingerprint(
        ([(a.shape, a.dtype.name) if _is_stackable(a) else a for a in args], options)
    )


@lru_cache(maxsize=256)
def _pool(task: str, dtype: str, shape: tuple[int, ...], form: str) -> list[tuple[Judge, Slice]]:
    most = _POOL_IF_SMALL if math.prod(shape) <= _SMALL else _POOL
    cases = (
        case for recipe in _candidates(task, dtype, shape)[: 2 * most] for case in recipe.cases()
    )
    pairs = ((Judge(case), _slice_of_case(case)) for case in cases)
    return list(islice((p for p in pairs if _form(p[1], p[0].case.options) == form), most))


def _candidates(task: str, dtype: str, shape: tuple[int, ...]) -> list[Any]:
    """The quick suite's recipes whose parameters suggest the shape, in a fixed, mixed order."""

    def suggests(given: Any) -> bool:
        if "m" in given:
            return (given["m"], given.get("n")) == shape[:2]
        is_square = given.get("shape", "square") == "square"
        return given.get("n") == min(shape) and is_square == (len(set(shape)) == 1)

    recipes = [recipe for recipe in _recipes(task, dtype) if suggests(recipe.parameters)]
    recipes.sort(key=lambda recipe: zlib.crc32(label_of(recipe.parameters).encode()))
    return recipes


@lru_cache(maxsize=2)
def _recipes(task: str, dtype: str) -> list[Any]:
    try:
        return suite_recipes(find_task(task), dtype)
    except InputError:
        return []


def _slice_of_case(case: Case) -> Slice:
    pairs = zip_longest(case.args, case.stored)
    return tuple(stored.value if stored else value for value, stored in pairs)


def _is_choosy(implementation: Implementation) -> bool:
    return bool(implementation.requires or implementation.known)


def _would_skip(judge: Judge, implementation: Implementation) -> bool:
    return bool(judge.reason_to_skip(implementation) or judge.known(implementation))


def _rescaled(own: Slice) -> Slice:
    """Far enough to upset a tolerance that is shared by the stack, towards the unit scale."""
    arrays = [a for a in own if _is_stackable(a) and a.dtype.kind not in "biu"]
    if not arrays:
        return own
    power = {2: 4, 4: 20}.get(arrays[0].real.itemsize, 44)
    if math.frexp(max(float(abs(a).max(initial=0)) for a in arrays))[1] > power // 3:
        power = -power
    return tuple(
        (a * 2.0**power).astype(a.dtype) if any(a is array for array in arrays) else a for a in own
    )
