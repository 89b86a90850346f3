"""Finding the families and cases of a task."""

import re
import warnings
from collections.abc import Iterable, Sequence
from itertools import chain
from typing import Any

from .._core import registry
from .._core.cases import Case, label_of
from .._core.errors import InputError, unknown
from .._core.halves import taken_by
from .._core.recipes import Recipe, resized
from .._core.registry import ALL_DTYPES, SUITES, Family, home_of, is_built_in
from .._core.task import Task
from .plugins import load_installed


def find_families(task: type[Task], names: Iterable[str] = ()) -> list[Family]:
    """The named families, or all, that may feed `task`."""
    names = list(names)
    if not registry.families.keys() >= set(names):
        load_installed()
    for name in names:
        if name not in registry.families:
            raise unknown("family", name, registry.families)
    feeding = [family for family in registry.families.values() if _feeds(family, task)]
    if any(family.design and family.tasks for family in feeding):
        # The general design is for the tasks that have none of their own.
        feeding = [family for family in feeding if family.tasks or not family.design]
    return sorted((family for family in feeding if not names or family.name in names), key=_rank)


def _feeds(family: Family, task: type[Task]) -> bool:
    if family.feeds:
        return family.feeds(task)
    return task.name in family.tasks if family.tasks else task._takes_matrices()


def _rank(family: Family) -> tuple[bool, bool, str]:
    """Ours by the name of their file, the designs last; then the plugins'."""
    home = home_of(family.function)
    return (not is_built_in(home), bool(family.design), home.rpartition(".")[2] * is_built_in(home))


def suite_recipes(
    task: type[Task],
    dtype: str,
    suite: str = "quick",
    families: Iterable[str] = (),
    sizes: Sequence[int] = (),
    *,
    designs: bool = False,
) -> list[Recipe]:
    """Those of a suite or, given `sizes`, of each family at those sizes.

    A design has hundreds of cases at one size, so it is resized only with `designs`.
    """
    if suite == "speed":
        raise InputError("the suite speed is for `matassay run` and `matassay.run` alone")
    if suite not in SUITES:
        raise unknown("suite", suite, (*SUITES, "speed"))
    families = list(families)
    recipes = []
    for family in find_families(task, families):
        if sizes and family.design and not designs:
            continue
        parameter_sets = list(family.suites[suite])
        if sizes and (parameter_sets or families):
            parameter_sets = resized(family, sizes)
        distinct = {label_of(parameters): parameters for parameters in parameter_sets}
        if len(distinct) < len({repr(sorted(given.items())) for given in parameter_sets}):
            warnings.warn(
                f"family {family.name!r} has parameter sets that share a case id, and only the "
                "last of them runs: an id shows a string's value, but not its name",
                stacklevel=1,
            )
        recipes += [Recipe(task, family, given, dtype, bool(sizes)) for given in distinct.values()]
    return recipes


def suite_cases(task: type[Task], dtype: str, *args: Any, **options: Any) -> list[Case]:
    """All that `suite_recipes` make."""
    recipes = suite_recipes(task, dtype, *args, **options)
    return [case for recipe in recipes for case in recipe.cases()]


def find_case(case_id: str) -> Case:
    """The case with this id, from any suite or size."""
    task_name, *rest = case_id.split("/")
    load_installed([task_name])
    if task_name not in registry.tasks or len(rest) < 2:
        raise InputError(f"unknown case {case_id!r}; an id reads TASK/FAMILY/PARAMETERS/DTYPE")
    task, label, dtype = registry.tasks[task_name], "/".join(rest[1:-1]), rest[-1]
    if dtype not in ALL_DTYPES:
        raise unknown("dtype", dtype, ALL_DTYPES)
    taken_by(task, [dtype])
    nearby = []
    for family in find_families(task, rest[:1]):
        sizes = [int(n) for n in re.findall(r"(?:^|-)n(\d+)(?=-|$)", label)]
        listed = (given for suite in ("quick", "stress", "full") for given in family.suites[suite])
        for parameters in chain(listed, resized(family, sizes)):
            if f"{label}-".startswith(f"{label_of(parameters)}-") or not parameters:
                for case in Recipe(task, family, parameters, dtype, is_resized=True).cases():
                    if case.id == case_id:
                        return case
        nearby = [case.id for case in suite_cases(task, dtype, families=[family.name])]
    raise unknown("case", case_id, nearby)
