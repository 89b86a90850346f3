"""The table of routines, and how one is staged for a build."""

from collections.abc import Callable, Iterator, Mapping
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from matassay.algorithms._common.arrays import Array

from .._library import Routine
from ._build import LETTERS, Build, typed_name
from ._frame import Frame

#: Reads the answer from the arrays, once the calls have been made.
Answer = Callable[[], Any]
#: Takes a `Frame` and the task's arguments, and adds the calls to the frame.
Layout = Callable[..., Answer]


class Entry(NamedTuple):
    task: str
    name: str
    #: The routines that it needs, without the letter of a precision.
    calls: tuple[str, ...]
    layout: Layout
    declared: Mapping[str, Any]


ENTRIES: list[Entry] = []


def routine(task: str, *calls: str, name: str = "", **declared: Any) -> Callable[[Layout], Layout]:
    """Offer a layout in each precision that has all of `calls`, by default under the first's name.

    The other keywords are those of `matassay.implementation`.
    """

    def add(layout: Layout) -> Layout:
        ENTRIES.append(Entry(task, name or calls[0], calls, layout, declared))
        return layout

    return add


def routines_of(build: Build, library: str) -> Iterator[Routine]:
    for entry in ENTRIES:
        if dtypes := dtypes_of(entry, build):
            source = f"{', '.join(entry.calls)} of {build.path}"
            declared = {"dtypes": dtypes, "source": source, **entry.declared}
            function = partial(stage, build, entry.layout)
            yield Routine(entry.task, f"{library}.{entry.name}", function, declared, staged=True)


def dtypes_of(entry: Entry, build: Build) -> tuple[str, ...]:
    return tuple(
        dtype
        for dtype in LETTERS
        if all(typed_name(name, dtype) in build.names for name in entry.calls)
    )


def stage(
    build: Build, layout: Layout, /, *args: Any, **options: Any
) -> tuple[Callable[[], None], Answer]:
    arrays = [np.asarray(arg) for arg in args]
    dtype = np.result_type(*arrays, 1.0).name
    if dtype not in LETTERS:
        raise NotImplementedError(f"BLAS and LAPACK have no routines for {dtype}")
    frame = Frame(build, dtype)
    answer = layout(frame, *arrays, **options)

    def finish() -> Any:
        frame.check()
        return answer()

    return frame.run, finish


def order(A: Array) -> int:
    """Fortran believes the sizes that it is told, so they are checked first."""
    if A.ndim != 2 or A.shape[0] != A.shape[1]:
        raise ValueError(f"expected a square matrix, not an array of shape {A.shape}")
    return len(A)


def count_right_sides(A: Array, b: Array) -> int:
    if b.ndim not in (1, 2) or len(b) != len(A):
        raise ValueError(f"a matrix of shape {A.shape} and a right side of {b.shape} do not match")
    return 1 if b.ndim == 1 else b.shape[1]
