"""Pairing the chosen implementations with the cases to run them on."""

import math
import zlib
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import Any

from .._core.cases import Case, label_of
from .._core.domains import fixed_order
from .._core.errors import InputError
from .._core.halves import taken_by
from .._core.recipes import Recipe
from .._core.registry import (
    ALL_DTYPES,
    DTYPES,
    Implementation,
    dtype_names,
    home_of,
    is_built_in,
    requested,
)
from .._core.task import Task
from .._discovery.selection import find_task
from .._discovery.suites import suite_recipes
from .._reporting.standings import grouped
from .limits import Limits

DEFAULT_STRIDE = 1
#: A survey takes one in this many of the cases that cover the axes.
SURVEY_STRIDE = 4
DEFAULT_BUDGET = 0.25
#: How many shapes a library's survey takes: by whether the dtype is the first, and for stacks.
_SHAPES = {(True, False): 30, (True, True): 5, (False, False): 7, (False, True): 2}


@dataclass(frozen=True, slots=True)
class Trial:
    """One case, and the rivals to run on it."""

    case: Case
    rivals: Sequence[Implementation]
    is_light: bool = False

    @property
    def task(self) -> type[Task]:
        return self.case.task

    @property
    def modules(self) -> set[str]:
        """Those that define what it runs."""
        return {self.task.__module__, *(name for i in self.rivals for name in i.modules)}

    def cases(self) -> list[Case]:
        return [self.case]


@dataclass(frozen=True, slots=True)
class Series:
    """Cases that are made only when their turn comes, so that a long run holds few."""

    recipe: Recipe
    rivals: Sequence[Implementation]
    #: Whether it is known to take little time: the catalogue's code, on the catalogue's sizes.
    is_light: bool

    @property
    def task(self) -> type[Task]:
        return self.recipe.task

    @property
    def modules(self) -> set[str]:
        own = {self.task.__module__, home_of(self.recipe.family.function)}
        return own | {name for i in self.rivals for name in i.modules}

    def cases(self) -> list[Case]:
        return self.recipe.cases()


Job = Trial | Series
Pair = tuple[Recipe, list[Implementation]]
#: A case's id and an implementation's name.
Key = tuple[str, str]


@dataclass(frozen=True)
class Settings:
    timing: bool = True
    #: Seconds for one call. With none, and one job, everything runs in this process.
    timeout: float | None = None
    jobs: int = 1
    threads: int = 1
    #: Bytes for one call.
    memory: float | None = None
    #: The address of a Dask scheduler to run on.
    scheduler: str | None = None
    #: Repeat calls, and time them, on a sample of the cases only.
    survey: bool = False
    #: Look up the verdict on an answer that was judged before.
    remember: bool = False
    #: Make references, and so count digits, at any order.
    digits: bool = False
    #: Time a short run again and again, and keep the best of each: one burst can spoil it whole.
    remeasure: bool = False
    #: For the jobs of a ladder: the seconds for one call, past which a function climbs no further.
    budget: float | None = None

    @property
    def is_isolated(self) -> bool:
        """Whether the calls are made in other processes."""
        return bool(self.scheduler or self.jobs > 1 or self.timeout)

    @property
    def limits(self) -> Limits:
        return Limits(self.timeout, self.memory)


@dataclass(frozen=True)
class Plan:
    jobs: Sequence[Job]
    settings: Settings
    #: The results that an earlier run finished.
    done: frozenset[Key] = frozenset()

    @property
    def modules(self) -> set[str]:
        return {module for job in self.jobs for module in job.modules}


def plan_suite(
    implementations: Sequence[Implementation],
    suite: str = "quick",
    families: Sequence[str] = (),
    sizes: Sequence[int] = (),
    dtypes: Iterable[str] = (),
    accepts: Iterable[str] = (),
    stride: int = 0,
    *,
    thin: bool = False,
) -> list[Series]:
    """Each implementation runs in the `dtypes` asked for or, failing those, in its own.

    Of the covering designs, one case in `stride` is taken. With `thin`, each dtype takes another
    sample, and those after the first take half of it, in fewer shapes.
    """
    asked, extras, stride = dtype_names(dtypes), requested(accepts), stride or DEFAULT_STRIDE
    if any(size < 1 for size in sizes):
        raise InputError("a size must be at least 1")
    jobs, tasks = [], {i.task: find_task(i.task) for i in implementations}
    insist = not any(task._takes_halves for task in tasks.values())
    for name, group in groupby(implementations, key=lambda i: i.task):
        of_task, types = list(group), taken_by(tasks[name], asked or ALL_DTYPES, insist=insist)
        for dtype in types:
            rivals = [i for i in of_task if asked or dtype in (i.dtypes or DTYPES[:1])]
            willing = [i for i in rivals if extras or i.accepts]
            light = not sizes and all(is_built_in(i.origin) for i in rivals)
            pairs = list(_pairs(tasks[name], rivals, dtype, suite, families, sizes))
            pairs = [pair for pair in pairs if _is_sampled(pair[0], stride, thin)]
            for recipe, own in _thinned(pairs, is_first=dtype == types[0]) if thin else pairs:
                family = recipe.family
                if family.design and "sides" in recipe.parameters:
                    own = willing if own is rivals else [i for i in own if extras or i.accepts]
                if own:
                    is_light = light and is_built_in(home_of(family.function))
                    jobs.append(Series(recipe, own, is_light))
    return jobs


def _is_sampled(recipe: Recipe, stride: int, by_dtype: bool) -> bool:
    label = label_of(recipe.parameters) + recipe.dtype * by_dtype
    return not recipe.family.design or zlib.crc32(label.encode()) % stride == 0


def _thinned(pairs: list[Pair], *, is_first: bool) -> Iterator[Pair]:
    """The commonest shapes only, one after another: a library may compile for each."""
    by_shape = sorted(
        grouped(pairs, lambda pair: shape_of(pair[0])).values(), key=len, reverse=True
    )
    for rank, own in enumerate(by_shape):
        for recipe, rivals in own if is_first else own[::2]:
            yield recipe, [i for i in rivals if rank < _shapes_for(i, is_first)]


def _shapes_for(implementation: Implementation, is_first: bool) -> float:
    if is_first and not (implementation.batched or implementation.arrays.startswith("jax")):
        return math.inf
    return _SHAPES[is_first, implementation.batched]


def shape_of(recipe: Recipe) -> tuple[Any, ...]:
    """What decides the shapes and the type of its arrays, as a rule."""
    return recipe.dtype, *map(recipe.parameters.get, ("m", "n", "inner", "shape", "sides"))


def _pairs(
    task: type[Task],
    rivals: list[Implementation],
    dtype: str,
    suite: str,
    families: Sequence[str],
    sizes: Sequence[int],
) -> Iterator[Pair]:
    """A function for one order gets every family at that order too."""
    recipes = suite_recipes(task, dtype, suite, families, sizes) if rivals else []
    yield from ((recipe, rivals) for recipe in recipes)
    for order, own in grouped(rivals, lambda i: fixed_order(i.requires)).items():
        if order and not sizes and suite != "stress":
            listed = {(recipe.family.name, label_of(recipe.parameters)) for recipe in recipes}
            for recipe in suite_recipes(task, dtype, suite, families, [order], designs=True):
                if (recipe.family.name, label_of(recipe.parameters)) not in listed:
                    yield recipe, own


def plan_cases(implementations: Sequence[Implementation], cases: Iterable[Case]) -> list[Trial]:
    trials = [Trial(c, [i for i in implementations if i.task == c.task.name]) for c in cases]
    return [trial for trial in trials if trial.rivals]


def trials_of(jobs: Iterable[Job]) -> list[Trial]:
    """All the cases at once, for tools that must list them."""
    return [Trial(case, job.rivals, job.is_light) for job in jobs for case in job.cases()]
