"""Writing a case as files, for code that cannot import matassay."""

import os
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, fields, is_dataclass, replace
from itertools import count, zip_longest
from numbers import Number
from pathlib import Path
from typing import Any

import numpy as np
from scipy.sparse import issparse

from .._core.cases import Case
from .._core.errors import InputError, unknown
from .._core.files import require_writable, write_atomically
from .._core.layouts import is_half
from .._core.task import REFERENCE_DIGITS, Task, argument_names
from . import pose_on_files
from .writers import WRITERS, field_of

FORMATS = ("mtx", "npy", "csv")


@dataclass(frozen=True)
class Exported:
    #: What each file holds, in words.
    files: dict[Path, str]
    #: What the files lack, or `--input` will not read back.
    remarks: list[str]
    #: The words after ``matassay run`` that read the arguments back; none if nothing does.
    selector: tuple[str, ...]


def export_case(case: Case, folder: str | os.PathLike[str], format: str = "mtx") -> Exported:
    """Write the arguments, the numeric options and the reference. No file is replaced."""
    if format not in FORMATS:
        raise unknown("format", format, FORMATS)
    # A run does without some references only to save seconds.
    problem = replace(case, backward_only=False).pose()
    draft = _Draft(Path(folder), format)
    arguments = dict(zip(argument_names(case.task), handed_over(problem), strict=False))
    paths = [draft.add_input(name, value) for name, value in arguments.items()]
    for name, value in problem.options.items():
        if _as_array(value) is not None:
            draft.add_input(name, value)
    # Before the reference, which may take long.
    draft.require_room()
    draft.add_reference(problem)
    draft.write()
    selector: tuple[str, ...] = ()
    if all(paths):
        selector, remarks = _read_back(case, problem, list(map(str, paths)))
        draft.remarks += remarks
    return Exported(draft.descriptions, draft.remarks, selector)


def make_folder(folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        reason = "it is not a directory" if isinstance(error, FileExistsError) else error.strerror
        raise InputError(f"cannot write to {folder}: {reason}") from None
    require_writable(folder / ".probe")


def handed_over(problem: Task) -> list[Any]:
    """The arguments as a function gets them."""
    pairs = zip_longest(problem.args, problem._stored)
    return [stored.fresh() if stored else value for value, stored in pairs]


class _Draft:
    """The files are gathered first, so that a clash leaves the folder as it was."""

    def __init__(self, folder: Path, format: str) -> None:
        self.folder, self.format = folder, format
        self.contents: dict[Path, bytes] = {}
        self.descriptions: dict[Path, str] = {}
        self.remarks: list[str] = []

    def add_input(self, name: str, value: Any) -> Path | None:
        if (array := _as_array(value)) is None:
            kind = "a function" if callable(value) else "not an array of numbers"
            self.remarks.append(
                f"{name} is {kind}, so no file holds it and --input cannot pose this case."
            )
            return None
        suffix, unfit = self.format, ""
        if suffix == "npy":
            suffix = "npz" if issparse(array) else suffix
        elif array.ndim > 2:
            suffix, unfit = "npy", f"has {array.ndim} axes"
        elif suffix == "csv" and (issparse(array) or not array.size):
            suffix, unfit = "mtx", "is sparse" if issparse(array) else "is empty"
        if unfit:
            self.remarks.append(f"{name} {unfit}, so it is written as {suffix}, not {self.format}.")
        kind = array.dtype.name + ", sparse" * issparse(array)
        return self._add(name, suffix, array, f"{_size(array)}, {kind}")

    def add_reference(self, problem: Task) -> None:
        try:
            exact = problem.exact
        except (ArithmeticError, InputError) as error:
            self.remarks.append(f"There is no reference: {error}.")
            return
        if exact is None:
            self.remarks.append("There is no reference: this input has no answer to compare with.")
            return
        for name, array in _parts("reference", exact, list(getattr(problem, "returns", ()))):
            if not all(map(_is_number, array.flat)):
                self.remarks.append(f"{name} is {array.tolist()!r}, which gets no file.")
                continue
            size, field = _size(array), field_of(array)
            if self.format == "npy":
                kind = {"integer": np.int64, "real": np.float64, "complex": np.complex128}[field]
                rounded = array.astype(kind)
                self._add(name, "npy", rounded, f"{size}, rounded to {rounded.dtype}")
            if array.ndim > 2:
                array = array.reshape(-1, array.shape[-1])
                size += f" as {_size(array)}"
            # NumPy has no type for so many digits, so they go beside its file.
            suffix = "csv" if self.format == "csv" and array.size else "mtx"
            digits = "integers" if field == "integer" else f"{REFERENCE_DIGITS} digits"
            self._add(name, suffix, array, f"{size}, {digits}")

    def _add(self, name: str, suffix: str, array: Any, description: str) -> Path:
        # Some file systems take A and a for one name.
        taken = {path.name.lower() for path in self.contents}
        names = (f"{name}{f'-{k}' * (k > 1)}.{suffix}" for k in count(1))
        path = self.folder / next(name for name in names if name.lower() not in taken)
        self.contents[path], self.descriptions[path] = WRITERS[suffix](array), description
        return path

    def require_room(self) -> None:
        make_folder(self.folder)
        for path, content in self.contents.items():
            is_same = path.is_file() and os.access(path, os.R_OK) and path.read_bytes() == content
            if os.path.lexists(path) and not is_same:
                raise InputError(f"cannot write {path}: it exists; remove it or use another folder")

    def write(self) -> None:
        self.require_room()
        for path, content in self.contents.items():
            try:
                write_atomically(path, content)
            except OSError as error:
                raise InputError(f"cannot write {path}: {error.strerror}") from None


def _as_array(value: Any) -> Any:
    """None unless it holds numbers. No format has 16-bit types, whose values float32 holds."""
    value = value.astype("float32") if is_half(value) else value
    try:
        array = value if issparse(value) else np.asarray(value)
    except ValueError:
        return None
    return array if array.dtype.kind in "biufc" else None


def _size(array: Any) -> str:
    return " x ".join(map(str, array.shape)) or "scalar"


def _parts(name: str, value: Any, labels: Sequence[str] = ()) -> Iterator[tuple[str, Any]]:
    """The arrays in a reference, each named by the way to it."""
    if is_dataclass(value):
        value = {field.name: getattr(value, field.name) for field in fields(value)}
    elif isinstance(value, tuple | list) and not all(map(_is_number, value)):
        labels = getattr(value, "_fields", labels)
        keys = labels if len(labels) == len(value) else range(1, len(value) + 1)
        value = dict(zip(keys, value, strict=True))
    if isinstance(value, Mapping):
        for key, part in value.items():
            yield from _parts(f"{name}-{key}".replace(" ", "-"), part)
    elif value is not None:
        yield name, np.asarray(value, object)


def _is_number(value: Any) -> bool:
    return isinstance(value, Number | np.bool_)


def _read_back(case: Case, problem: Task, paths: list[str]) -> tuple[tuple[str, ...], list[str]]:
    """The words for `--input`, and remarks. They are tried, so that no promise goes untested."""
    given = handed_over(problem)
    # It would be taken for an option.
    paths = [f"./{path}" if path.startswith("-") else path for path in paths]
    integers = [own.value.dtype.name for own in case.stored if own and own.value.dtype.kind == "i"]
    for dtypes in ([], integers[:1] or [case.dtype]):
        reason = "it would not get the same arguments"
        try:
            read = pose_on_files([case.task], paths, dtypes, insist=True).cases[0].pose()
        except InputError as error:
            reason = str(error).removeprefix(f"{case.task.name} cannot use {' and '.join(paths)}: ")
            continue
        if _is_same(given, handed_over(read)):
            words = (case.task.name, "--input", *paths, *("--dtype", *dtypes) * len(dtypes))
            return words, _lost_options(problem, read) + _lost_layouts(case, given, read)
    reason = reason.partition(". Read ")[0].rstrip(".")
    return (), [*_lost_options(problem, None), f"--input cannot read this case back: {reason}."]


def _lost_options(problem: Task, read: Task | None) -> list[str]:
    lost = [
        name if isinstance(value, np.ndarray) else f"{name}={value!r}"
        for name, value in problem.options.items()
        if not (read and _is_same(value, read.options.get(name)))
    ]
    remark = f"The function also gets {', '.join(lost)}; --input passes the task's defaults."
    return [remark] if lost else []


def _lost_layouts(case: Case, given: Sequence[Any], read: Task) -> list[str]:
    pairs = zip(argument_names(case.task), given, handed_over(read), strict=False)
    lost = [name for name, first, second in pairs if _storage(first) != _storage(second)]
    layout = f" ({case.parameters['layout']})" if case.parameters.get("layout") else ""
    remark = f"--input restores the values of {' and '.join(lost)}, but not the layout{layout}."
    return [remark] if lost else []


def _storage(value: Any) -> Any:
    if issparse(value):
        return value.format, value.tocoo().col.tolist()
    steps = zip(np.shape(value), getattr(value, "strides", ()), strict=False)
    return np.ndim(value), [step for length, step in steps if length > 1 and np.size(value)]


def _is_same(first: Any, second: Any) -> bool:
    """In type, shape and every bit, however they are laid out."""
    if isinstance(first, list) and isinstance(second, list):
        return len(first) == len(second) and all(map(_is_same, first, second))
    first, second = (value if issparse(value) else np.asarray(value) for value in (first, second))
    if first.dtype.kind == second.dtype.kind == "i":
        # Text does not tell the width of an index.
        second = second.astype(first.dtype)
    if first.dtype.kind == "c" and second.dtype.kind == "f" and not abs(first.imag).sum():
        # The task has made a real argument of it.
        first = first.real
    if second.ndim == 1 and first.shape == (len(second), 1):
        # A right side of one column is read as a vector, which `_storage` tells apart.
        second = second[:, None]
    if len({(issparse(array), array.shape, array.dtype) for array in (first, second)}) > 1:
        return False
    if issparse(first):
        return not (first.copy() != second.copy()).nnz
    return bool(first.tobytes() == second.tobytes())
