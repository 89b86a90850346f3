"""Posing tasks on a user's files."""

import inspect
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from .._cases import Case, as_taken, cast, fits, seeded, split_options
from .._errors import InputError
from .._task import Task, argument_names
from .formats import Contents, read_file
from .tables import require_hints


@dataclass(frozen=True)
class Posed:
    cases: list[Case]
    #: What was read, made and left out, for the user to see.
    remarks: list[str]


def pose_on_files(
    tasks: Sequence[type[Task]],
    paths: Sequence[str],
    dtypes: Sequence[str],
    hints: Sequence[str] = (),
    *,
    insist: bool,
) -> Posed:
    """A case for each task that the files suit. With `insist`, they must suit every task."""
    require_hints(hints)
    files = [read_file(Path(path), hints) for path in paths]
    remarks = [_describe(path, contents) for path, contents in zip(paths, files, strict=True)]
    if len(files) > 1 and any(len(contents.arrays) > 1 for contents in files):
        raise InputError("give one file for each argument, or a single file that holds them all")
    cases, refusals = [], {}
    for task in tasks:
        try:
            for dtype in dtypes or [_natural_dtype(files)]:
                case, notes = _pose(task, paths, files, dtype)
                cases.append(case)
                remarks += [f"{task.name}: {note}" for note in notes]
        except InputError as refusal:
            refusals[task.name] = str(refusal)
    if hints:
        words = ("--table", ",".join(hints))
        cases = [replace(case, selector=case.selector + words) for case in cases]
    if refusals and (insist or not cases):
        # The task that takes this many files knows best what is wrong with them.
        fitting = [t.name for t in tasks if len(argument_names(t)) == len(paths)]
        name = next((name for name in fitting if name in refusals), next(iter(refusals)))
        # How a file was read may be the very cause.
        how = [remark for remark, file in zip(remarks, files, strict=False) if file.remarks]
        reason = ". ".join([refusals[name], *how])
        raise InputError(f"{name} cannot use {' and '.join(paths)}: {reason}")
    if refusals:
        remarks.append(f"Not applicable to this input: {', '.join(refusals)}.")
    return Posed(cases, list(dict.fromkeys(remarks)))


def _describe(path: str, contents: Contents) -> str:
    shapes = [
        f"{name} {' x '.join(map(str, array.shape)) or 'scalar'} {array.dtype}".strip()
        for name, array in contents.arrays.items()
    ]
    return f"Read {path}: {', '.join(shapes + list(contents.remarks))}."


def _natural_dtype(files: Sequence[Contents]) -> str:
    floats = [a.dtype for file in files for a in file.arrays.values() if a.dtype.kind in "fc"]
    common = np.result_type(*floats) if floats else np.dtype(float)
    if common.char in "fF":
        return common.name
    return "complex128" if common.kind == "c" else "float64"


def _pose(
    task: type[Task], paths: Sequence[str], files: Sequence[Contents], dtype: str
) -> tuple[Case, list[str]]:
    """Most formats cannot tell a vector from a matrix of one row or column, so try both."""
    refusals = []
    for first_vector in (1, 0, len(argument_names(task))):
        try:
            return _pose_as(task, paths, files, dtype, first_vector)
        except InputError as refusal:
            refusals.append(refusal)
        if not any(map(_is_thin, (a for file in files for a in file.arrays.values()))):
            break
    raise refusals[0]


def _pose_as(
    task: type[Task], paths: Sequence[str], files: Sequence[Contents], dtype: str, first_vector: int
) -> tuple[Case, list[str]]:
    """From the position `first_vector` on, a lone row or column is a vector."""
    names = argument_names(task)
    functions = files[0].functions
    if names[: len(functions)] != list(functions):
        raise InputError(f"it takes {', '.join(names)}, but the file holds a nonlinear model")
    notes: list[str] = []
    arrays = _in_order(names[len(functions) :], files, notes)
    if not all(fits(array, dtype) for array in arrays):
        raise InputError(f"its entries do not fit {dtype}")
    args = tuple(
        cast(_flat(a) if k >= first_vector and _is_thin(a) else as_taken(task, a), dtype)
        for k, a in enumerate(arrays)
    )
    args = (*functions.values(), *args)
    options: Mapping[str, Any] = {}
    if len(args) == 1 and len(names) > 1:
        made = task.from_matrix(args[0], seeded("input")) if args[0].ndim == 2 else {}
        if not made:
            raise InputError(f"it takes {', '.join(names)}")
        args, options = split_options(next(iter(made.values())))
        notes.append(f"no {' or '.join(names[1:])} was given, so made {task.completion or 'it'}.")
    try:
        inspect.signature(task).bind(*args, **options)
    except TypeError:
        raise InputError(f"it takes {', '.join(names)}, but got {len(args)} arrays") from None
    notes += task(*args, **options).remarks
    label = "+".join(Path(path).name for path in paths)
    selector = ("--input", *paths, *(("--dtype", dtype) if dtype != _natural_dtype(files) else ()))
    certified = files[0].certified if task.certifiable else ()
    return Case(
        task, "input", label, dtype, args, options, selector=selector, certified=certified
    ), notes


def _in_order(names: list[str], files: Sequence[Contents], notes: list[str]) -> list[Any]:
    """The arrays in the task's order: by name within one file, and the rest as they come."""
    if len(files) > 1 or len(files[0].arrays) == 1:
        return [array for file in files for array in file.arrays.values()]
    held = dict(files[0].arrays)
    found = {name: held.pop(name) for name in names if name in held}
    for name in names:
        other_case = [key for key in held if key.lower() == name.lower()]
        if name not in found and other_case:
            found[name] = held.pop(other_case[0])
    unnamed = [name for name in names if name not in found]
    if unnamed == names[1:]:
        # The task may complete a lone matrix. The rest, such as a known solution, is no guess.
        if len(unnamed) != len(held):
            return list(found.values())
    elif unnamed and len(unnamed) != len(held):
        held_names = ", ".join(files[0].arrays)
        raise InputError(f"it takes {', '.join(names)}, but the file holds {held_names}")
    if unnamed:
        pairs = zip(held, unnamed, strict=True)
        notes.append(f"took {', '.join(f'{key} as {name}' for key, name in pairs)}.")
    found.update(zip(unnamed, held.values(), strict=False))
    return [found[name] for name in names]


def _is_thin(array: Any) -> bool:
    return array.ndim == 2 and 1 in array.shape


def _flat(array: Any) -> Any:
    return (array.toarray() if hasattr(array, "toarray") else array).ravel()
