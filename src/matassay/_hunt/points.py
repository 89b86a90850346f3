"""The points of a search: whole cases, with what is needed to make others near them."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._core.cases import Case, is_array, label_of, stored_values
from .._core.errors import InputError
from .._core.halves import in_halves
from .._core.layouts import Stored, laid_out
from .._core.recipes import Recipe, resized
from .._core.registry import HALVES, INTEGERS

Array = NDArray[Any]
Arrays = tuple[Array, ...]

#: Direct search is for inputs of up to this many entries.
_SMALL = 100


@dataclass(frozen=True, eq=False)
class Point:
    case: Case
    #: What made it, until an entry is changed.
    recipe: Recipe | None = None

    @cached_property
    def entries(self) -> int:
        values = [*self.case.args, *self.case.options.values()]
        return sum(stored_values(value).size for value in values if is_array(value))

    @property
    def is_small(self) -> bool:
        return self.entries <= _SMALL

    @property
    def order(self) -> int:
        """The one that its family was asked for, if any."""
        order = self.case.parameters.get("n") if self.recipe else 0
        return order if isinstance(order, int) else 0

    @property
    def layout(self) -> str:
        return self.case.parameters.get("layout", "") if any(self.case.stored) else ""

    @property
    def is_literal(self) -> bool:
        """Whether source code can hold it, which it cannot if there is a function in it."""
        return _is_literal([*self.case.args, *self.case.options.values()])

    @property
    def is_anchored(self) -> bool:
        """Whether it has real scalars or options, which may be valid only at the arrays' scale."""
        fixed = [value for k, value in enumerate(self.case.args) if k not in self._free]
        values = [*fixed, *self.case.options.values()]
        return any(not isinstance(value, int | str | None) for value in values)

    @property
    def arrays(self) -> Arrays:
        """Those whose entries may change. Scalars, indices and options stay as they are."""
        return tuple(self.case.args[k] for k in self._free)

    @property
    def axes(self) -> tuple[str, ...]:
        return tuple(self.case.task.axes[k] for k in self._free)

    @cached_property
    def _free(self) -> list[int]:
        free: list[int] = []
        lengths: dict[str, int] = {}
        for k, (letters, value) in enumerate(
            zip(self.case.task.axes, self.case.args, strict=False)
        ):
            if not letters:
                continue
            if not isinstance(value, np.ndarray) or value.ndim != len(letters):
                return []
            pairs = zip(letters, value.shape, strict=True)
            if any(lengths.setdefault(letter, length) != length for letter, length in pairs):
                return []
            free += [k] if value.size and value.dtype.kind in "fc" else []
        return free if self.is_literal and free and np.size(self.case.args[0]) else []

    def with_arrays(self, arrays: Sequence[Array], layout: str | None = None) -> "Point | None":
        """In the same layout, unless one is given. None if its dtype cannot hold them."""
        case, layout = self.case, self.layout if layout is None else layout
        is_whole = case.dtype in INTEGERS
        most = min(np.iinfo(case.dtype).max, 2**53) if is_whole else math.inf
        args, stored = list(case.args), list(case.stored or [None] * len(case.args))
        for k, array in zip(self._free, arrays, strict=True):
            if not abs(array).max() < most:
                return None
            args[k] = array.round() + 0.0 if is_whole else array
            value = args[k].astype(case.dtype) if is_whole else args[k]
            stored[k] = laid_out(value, layout, k) or (Stored(value) if is_whole else None)
        changes: dict[str, Any] = {"args": tuple(args), "stored": tuple(stored)}
        case = replace(case, parameters={"layout": layout}, certified=(), **changes)
        changed = in_halves(case, case.dtype) if case.dtype in HALVES else case
        return Point(changed) if changed else None

    def handed_over(self) -> list[Stored]:
        """Each argument as the function gets it."""
        args = self.case.pose().args
        stored = self.case.stored or [None] * len(args)
        return [own or Stored(value) for own, value in zip(stored, args, strict=True)]


def points_of(recipe: Recipe) -> list[Point]:
    """Those that a test can hold: as source code, or else by an id that can be looked up."""
    try:
        points = [Point(case, recipe) for case in recipe.cases()]
    except InputError:
        # Not every mix of parameters makes sense.
        return []
    return [point for point in points if point.is_literal or _is_listed(recipe, point.order)]


def _is_listed(recipe: Recipe, order: int) -> bool:
    family = recipe.family
    listed = [*family.suites["quick"], *resized(family, [order])]
    listed += [] if family.design else [*family.suites["full"], *family.suites["stress"]]
    return label_of(recipe.parameters) in map(label_of, listed)


def _is_literal(value: Any) -> bool:
    if isinstance(value, list | tuple):
        return all(map(_is_literal, value))
    if isinstance(value, np.ndarray | np.generic):
        return value.dtype.kind in "biufc"
    return value is None or is_array(value) or isinstance(value, int | float | complex | str)
