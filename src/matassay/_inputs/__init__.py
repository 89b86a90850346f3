"""Posing tasks on a user's files."""

import inspect
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np

from .._core.cases import Case, as_taken, cast, fits, seeded, split_options, stored_values
from .._core.errors import InputError
from .._core.halves import in_halves, taken_by
from .._core.registry import HALVES, INTEGERS
from .._core.task import Task, argument_names
from .arguments import in_order
from .contents import Contents, Unusable
from .formats import read_file
from .formats.tables import require_hints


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
    # Among others, as in `all`, integers would refuse most files.
    dtypes = [dtype for dtype in dtypes if dtype not in INTEGERS + HALVES] or dtypes
    files = [read_file(Path(path), hints) for path in paths]
    remarks = [_describe(path, contents) for path, contents in zip(paths, files, strict=True)]
    cases, refusals = [], {}
    stored = {id(a) for file in files if file.is_memory_image for a in file.arrays.values()}
    for task in tasks:
        try:
            arrays, matched = in_order(_array_names(task, files[0]), files)
            for asked in taken_by(task, dtypes) or [_natural_dtype(arrays)]:
                dtype = "float32" if asked in HALVES else asked
                case, notes = _pose(task, paths, files[0], arrays, dtype)
                given = [
                    (_converted(a, dtype) if dtypes else a)
                    if id(a) in stored or dtype in INTEGERS
                    else None
                    for a in arrays
                ]
                case = case.as_given([*files[0].functions, *given])
                cases.append(_halved(case, asked, paths) if asked in HALVES else case)
                remarks += [f"{task.name}: {note}" for note in matched + notes]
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


def _halved(case: Case, dtype: str, paths: Sequence[str]) -> Case:
    if not (rounded := in_halves(case, dtype)):
        raise InputError(f"its entries do not fit {dtype}")
    return replace(rounded, selector=("--input", *paths, "--dtype", dtype))


def _describe(path: str, contents: Contents) -> str:
    shapes = [
        f"{name} skipped ({array.reason})"
        if isinstance(array, Unusable)
        else f"{name} {' x '.join(map(str, array.shape)) or 'scalar'} {array.dtype}".strip()
        for name, array in contents.arrays.items()
    ]
    return f"Read {path}: {', '.join(shapes + list(contents.remarks))}."


def _array_names(task: type[Task], first: Contents) -> list[str]:
    """The task's arguments after the functions that the first file gives."""
    names = argument_names(task)
    if names[: len(first.functions)] != list(first.functions):
        raise InputError(f"it takes {', '.join(names)}, but the file holds a nonlinear model")
    return names[len(first.functions) :]


def _natural_dtype(arrays: Sequence[Any]) -> str:
    floats = [array.dtype for array in arrays if array.dtype.kind in "fc"]
    common = np.result_type(*floats) if floats else np.dtype(float)
    if common.char in "fF":
        return common.name
    return "complex128" if common.kind == "c" else "float64"


def _pose(
    task: type[Task], paths: Sequence[str], first: Contents, arrays: Sequence[Any], dtype: str
) -> tuple[Case, list[str]]:
    """Most formats cannot tell a matrix of one row or column from a vector, so try each form."""
    refusals = []
    for forms in _readings(task, arrays):
        try:
            return _pose_as(task, paths, first, arrays, dtype, forms)
        except InputError as refusal:
            refusals.append(refusal)
    raise refusals[0]


def _readings(task: type[Task], arrays: Sequence[Any]) -> Iterator[tuple[int, ...]]:
    """The numbers of axes that the arrays may be meant to have, the likeliest first."""
    choices = []
    for k, array in enumerate(arrays):
        forms = [array.ndim]
        if _is_thin(array):
            forms = [1, 2] if k else [2, 1]
            forms += [0] * (array.shape == (1, 1))
            if k < len(task.axes):
                forms.sort(key=len(task.axes[k]).__ne__)
        choices.append(forms)
    return product(*choices)


def _pose_as(
    task: type[Task],
    paths: Sequence[str],
    first: Contents,
    arrays: Sequence[Any],
    dtype: str,
    forms: Sequence[int],
) -> tuple[Case, list[str]]:
    """`forms` are the numbers of axes that the arrays get."""
    names = argument_names(task)
    notes: list[str] = []
    shaped = [
        as_taken(task, a) if axes == a.ndim else _flat(a).reshape((-1,) * axes)
        for a, axes in zip(arrays, forms, strict=True)
    ]
    # A scalar, such as a complex shift for a real matrix, keeps its own type.
    unfit = [k for k, array in enumerate(shaped) if array.ndim and not _fits(array, dtype)]
    if unfit and (dtype not in INTEGERS or unfit[0] == 0):
        raise InputError(f"its entries do not fit {dtype}")
    notes += [f"array {k + 1} does not fit {dtype}, and is left as it is." for k in unfit]
    # The task judges integers as the doubles that equal them.
    judged = "float64" if dtype in INTEGERS else dtype
    args = tuple(a if k in unfit else cast(a, judged) for k, a in enumerate(shaped))
    args = (*first.functions.values(), *args)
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
    problem = task(*args, **options)
    # A task may take one entry for a scalar, which the cast must then not round.
    kept = dict(enumerate(problem.args[len(first.functions) :]))
    seen = [
        0 if a.shape == (1,) and np.isscalar(kept.get(k)) else a.ndim for k, a in enumerate(shaped)
    ]
    if seen != list(forms):
        return _pose_as(task, paths, first, arrays, dtype, seen)
    notes += problem.remarks
    label = "+".join(Path(path).name for path in paths)
    selector = ("--input", *paths, *(("--dtype", dtype) if dtype != _natural_dtype(arrays) else ()))
    certified = first.certified if task.certifiable else ()
    return Case(
        task, "input", label, judged, args, options, selector=selector, certified=certified
    ), notes


def _fits(array: Any, dtype: str) -> bool:
    """An integer type must hold every entry. So must another, if they are all subnormal in it."""
    if np.can_cast(array.dtype, dtype) or (dtype not in INTEGERS and fits(array, dtype)):
        return True
    if array.dtype.kind == "c" and np.dtype(dtype).kind != "c":
        return False
    values = stored_values(array)
    with np.errstate(all="ignore"):
        return np.array_equal(values.astype(dtype), values)


def _converted(array: Any, dtype: str) -> Any:
    return array.astype(dtype) if _fits(array, dtype) else array


def _is_thin(array: Any) -> bool:
    return array.ndim == 2 and 1 in array.shape


def _flat(array: Any) -> Any:
    return (array.toarray() if hasattr(array, "toarray") else array).ravel()
