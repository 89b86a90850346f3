"""Pairing the chosen implementations with the cases to run them on."""

from collections.abc import Iterable, Sequence
from itertools import groupby

from ._cases import Case, suite_cases
from ._errors import InputError
from ._registry import DTYPES, Implementation, dtype_names
from ._runner import Trial
from ._selection import find_task


def plan_suite(
    implementations: Sequence[Implementation],
    suite: str = "quick",
    families: Sequence[str] = (),
    sizes: Sequence[int] = (),
    dtypes: Iterable[str] = (),
) -> list[Trial]:
    """Each implementation runs in the `dtypes` asked for or, failing those, in its own."""
    asked = dtype_names(dtypes)
    if any(size < 1 for size in sizes):
        raise InputError("a size must be at least 1")
    trials = []
    for name, group in groupby(implementations, key=lambda i: i.task):
        of_task = list(group)
        for dtype in asked or DTYPES:
            if rivals := [i for i in of_task if asked or dtype in (i.dtypes or DTYPES[:1])]:
                cases = suite_cases(find_task(name), dtype, suite, families, sizes)
                trials += [Trial(case, rivals) for case in cases]
    return trials


def plan_cases(implementations: Sequence[Implementation], cases: Iterable[Case]) -> list[Trial]:
    trials = [Trial(c, [i for i in implementations if i.task == c.task.name]) for c in cases]
    return [trial for trial in trials if trial.rivals]
