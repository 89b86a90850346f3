"""How a library is described to the framework."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple


class Routine(NamedTuple):
    task: str
    #: Unique within the task, among all libraries.
    name: str
    function: Callable[..., Any]
    #: Keywords of `matassay.implementation`.
    declared: Mapping[str, Any]
    #: Whether `function` only lays out its input, and returns two functions of no arguments: the
    #: call to time, and one that then collects the answer.
    staged: bool = False


class Library(NamedTuple):
    name: str
    version: str
    routines: Sequence[Routine]
    #: Holds it to a number of threads, where threadpoolctl cannot.
    set_threads: Callable[[int], None] | None = None
