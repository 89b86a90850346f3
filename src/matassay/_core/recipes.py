"""Making the cases of a family."""

import inspect
import math
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from .cases import (
    Case,
    as_taken,
    cast,
    fits,
    is_array,
    label_of,
    seeded,
    split_options,
    stored_values,
)
from .design import Design
from .errors import InputError, one_line
from .halves import in_halves
from .layouts import Stored, laid_out
from .registry import HALVES, INTEGERS, Family, Parameters, held_in, home_of, is_built_in
from .task import Task

#: The parameters of a design that act on the arguments after the family has made them.
_AFTERWARDS = ("layout", "entry", "argument", "place", "vary")


@dataclass(frozen=True, slots=True)
class Recipe:
    """How to make the cases of one set of parameters. There may be none, or several."""

    task: type[Task]
    family: Family
    parameters: Parameters
    dtype: str
    #: Whether its size was asked for, and is not one of a suite's.
    is_resized: bool = False

    def cases(self) -> list[Case]:
        task, family, label = self.task, self.family, label_of(self.parameters)
        dtype = held_in(self.dtype)
        made = self._call_family(dtype)
        if made is not None and "vary" in self.parameters and family.design:
            made = self._varied(made, family.design, dtype)
        if made is None:
            return []
        variants: Mapping[str, Any]
        if isinstance(made, tuple):
            if not (family.tasks or family.feeds):
                raise InputError(
                    f"family {family.name!r} returns a tuple, so it must name its tasks"
                )
            variants = {"": tuple(cast(part, dtype) for part in made)}
        else:
            variants = self._posed_on(cast(made, dtype))
        cases, built_in = [], is_built_in(home_of(family.function))
        for variant, args in variants.items():
            full_label = "-".join(filter(None, [label, variant]))
            case: Case | None = Case(
                task,
                family.name,
                full_label,
                self.dtype,
                *split_options(args),
                family.properties,
                parameters=self.parameters,
                built_in=built_in,
            )
            if case and self.dtype in INTEGERS:
                case = self._in_integers(case)
            if case and self.dtype in HALVES:
                case = in_halves(case, self.dtype)
            if case and family.design:
                case = self._designed(case, family.design)
            cases += [replace(case, selector=("--case", case.id))] if case else []
        return cases

    def _posed_on(self, matrix: Any) -> Mapping[str, Any]:
        """To keep its suites short, a task leaves out some matrices. A size on request stays."""
        task, seed = self.task, (self.family.name, label_of(self.parameters), self.task.name)
        with suppress(InputError):
            matrix = as_taken(task, matrix)
            with suppress(InputError):
                if variants := task.from_matrix(matrix, seeded(*seed)):
                    return variants
            if self.is_resized and len(task.axes) == 1 and is_built_in(task.__module__):
                problem = task(matrix)
                return {} if problem.excuse(ValueError(), task.claims[0]) else {"": problem.args}
        return {}

    def _call_family(self, dtype: str) -> Any:
        family, label = self.family, label_of(self.parameters)
        wanted = inspect.signature(family.function).parameters
        seed = label
        if family.design and "vary" in self.parameters:
            # The variations of a row start from the same input.
            seed = label_of({k: v for k, v in self.parameters.items() if k not in _AFTERWARDS})
        # Ours fit their scales to a 16-bit type, which a plugin's may not expect.
        is_told = self.dtype in HALVES and is_built_in(home_of(family.function))
        offered = {
            "rng": seeded(family.name, seed),
            "dtype": np.dtype(self.dtype if is_told else dtype),
        }
        offered |= {"task": self.task} if family.feeds else {}
        keywords = {k: v for k, v in self.parameters.items() if k != "seed" or k in wanted}
        if family.design:
            keywords = {
                k: v for k, v in (family.design.plain | keywords).items() if k not in _AFTERWARDS
            }
        try:
            made = family.function(**keywords, **{k: v for k, v in offered.items() if k in wanted})
        except Exception as error:
            raise InputError(
                f"family {family.name!r} raised on {label}: {one_line(error)}"
            ) from error
        parts = [part for part in (made if isinstance(made, tuple) else [made]) if is_array(part)]
        if not all(np.isfinite(stored_values(part)).all() for part in parts):
            raise InputError(f"family {family.name!r} made a NaN or an infinity on {label}")
        return made if all(fits(part, dtype) for part in parts) else None

    def _varied(self, made: Any, design: Design, dtype: str) -> Any:
        """None where the task may not be handed the variation, or refuses it."""
        k, name = self.parameters.get("argument", 0), self.parameters["vary"]
        if not (design.vary and (self.task.axes or k in design.free)):
            return None
        if not isinstance(made, tuple):
            return next(iter(design.vary(seeded(name), (cast(made, dtype),), k, name) or ()), None)
        args, options = split_options(tuple(cast(part, dtype) for part in made))
        # An option may be in the units of the arrays.
        if (options and name.startswith("scaled")) or not (
            args := design.vary(seeded(name), args, k, name)
        ):
            return None
        try:
            self.task(*args, **options)
        except InputError:
            return None
        return (*args, options) if options else args

    def _in_integers(self, case: Case) -> Case | None:
        """A design's arrays are rounded, which keeps their structure. Others must be whole."""
        args, most = list(case.args), np.iinfo(self.dtype).max
        arrays = [k for k, value in enumerate(args) if is_array(value)]
        if self.family.design:
            if (scale := self.parameters.get("scale")) not in (None, "large"):
                return None
            for k in arrays:
                if not _is_whole(args[k]) or scale:
                    # Products of the large ones overflow.
                    reach = most**0.6 if scale else 5 + 4 * min(args[k].shape)
                    args[k] = _rounded(args[k], reach)
        if not arrays or not all(_is_whole(args[k], min(most, 2**53)) for k in arrays):
            return None
        stored = [Stored(a.astype(self.dtype)) if k in arrays else None for k, a in enumerate(args)]
        # Rounding may have cost it what its family declares, or what the task demands.
        declared = frozenset() if self.family.design else case.declared
        case = replace(case, args=tuple(args), stored=tuple(stored), declared=declared)
        try:
            case.pose()
        except InputError:
            return None
        return case

    def _designed(self, case: Case, design: Design) -> Case | None:
        row = design.plain | dict(self.parameters)
        stored = list(case.stored or [None] * len(case.args))
        values = [
            arg if own is None else own.value for arg, own in zip(case.args, stored, strict=True)
        ]
        if "entry" in row:
            k = row.get("argument", 0)
            if k >= len(values) or not is_array(case.args[k]) or self.dtype in INTEGERS:
                return None
            if (
                poisoned := _poisoned(values[k], float(row["entry"]), row.get("place", "first"))
            ) is None:
                return None
            stored[k] = Stored(poisoned)
            return replace(case, stored=tuple(stored), poison=float(row["entry"]))
        stored = [laid_out(v, row["layout"], k) or stored[k] for k, v in enumerate(values)]
        is_large = row["n"] > design.reference_order and bool(self.task.backward_claims)
        return replace(case, stored=tuple(stored) if any(stored) else (), backward_only=is_large)


def resized(family: Family, sizes: Sequence[int]) -> list[Parameters]:
    """`n` becomes each size, and `m` keeps its proportion to it."""
    if family.design:
        return [row for size in sizes for row in family.design.at_order(size)]
    return [
        {**given, "n": size}
        | ({"m": max(1, round(given["m"] * size / given["n"]))} if "m" in given else {})
        for size in sizes
        for given in family.sized
        if "n" in given
    ]


def _is_whole(array: Any, most: float = math.inf) -> bool:
    values = stored_values(array)
    return bool(np.array_equal(values, values.round()) and abs(values).max(initial=0) <= most)


def _rounded(array: Any, reach: float) -> Any:
    array = array.tocsr(copy=True) if hasattr(array, "tocsr") else array.copy()
    values = array if isinstance(array, np.ndarray) else array.data
    values[...] = (values * (reach / (abs(values).max(initial=0) or 1))).round() + 0.0
    return array


def _poisoned(array: Any, value: float, place: str) -> Any:
    """The value takes the place of a nonzero entry, and of its mirror image if that is equal."""
    dense = array.toarray() if hasattr(array, "toarray") else array.copy()
    if not len(spots := np.argwhere(dense)):
        return None
    spot = tuple(spots[{"first": 0, "inner": len(spots) // 3, "last": -1}[place]])
    is_hermitian = np.array_equal(dense, dense.conj().T)
    dense[spot] = dense[spot[::-1] if is_hermitian else spot] = value
    return dense if isinstance(array, np.ndarray) else type(array)(dense)
