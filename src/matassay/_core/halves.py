"""The 16-bit types. A task sees their values in float32, and a function gets them as they are."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import ml_dtypes

from .cases import Case, is_array
from .errors import InputError
from .layouts import Stored
from .registry import ALL_DTYPES, HALVES
from .task import Task

WHY_NO_HALVES = (
    "with only 8 or 11 bits, the rounding that theory allows is as large as the answer, so a wrong "
    "one would pass"
)


def taken_by(task: type[Task], dtypes: Sequence[str], *, insist: bool = True) -> tuple[str, ...]:
    """Those of `dtypes` that the task takes. With `insist`, only ``all`` may hold others."""
    if task._takes_halves:
        return tuple(dtypes)
    refused = [dtype for dtype in dtypes if dtype in HALVES]
    if refused and insist and set(dtypes) != set(ALL_DTYPES):
        raise InputError(f"{task.name} cannot be judged in {refused[0]}: {WHY_NO_HALVES}")
    return tuple(dtype for dtype in dtypes if dtype not in HALVES)


def halved(array: Any, dtype: str) -> Any:
    """Rounded to `dtype`. None if its largest entry is out of range, or complex."""
    info = ml_dtypes.finfo(dtype)
    largest = float(abs(array).max(initial=0))
    if array.dtype.kind == "c" or (largest and not float(info.tiny) <= largest <= float(info.max)):
        return None
    return array.astype(dtype)


def in_halves(case: Case, dtype: str) -> Case | None:
    """The case with its arrays rounded, in the same layouts."""
    args, stored = list(case.args), list(case.stored or [None] * len(case.args))
    for k in (k for k, value in enumerate(args) if is_array(value)):
        if (half := halved(args[k], dtype)) is None:
            return None
        own = stored[k]
        args[k], stored[k] = half.astype("float32"), Stored(half, own.steps if own else ())
    return replace(case, dtype=dtype, args=tuple(args), stored=tuple(stored))
