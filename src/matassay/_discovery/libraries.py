"""A whole library's routines as implementations."""

from collections.abc import Sequence
from dataclasses import replace
from importlib import import_module
from pathlib import Path

from .._core.errors import InputError
from .._core.registry import Implementation, declared
from .plugins import as_guest, search_project

#: The catalogue knows the libraries and their conventions, as it knows the tasks.
_HOME = "matassay.algorithms._libraries"


def routines_of(libraries: Sequence[str], tasks: Sequence[str]) -> list[Implementation]:
    """Those for `tasks`, or all."""
    found: list[Implementation] = []
    names: list[str] = []
    for given in dict.fromkeys(libraries):
        with as_guest():
            search_project()
            library = import_module(_HOME).open_library(given, names)
        names.append(library.name)
        own = [
            replace(
                declared(routine.task, routine.function, name=routine.name, **routine.declared),
                selector=("--library", given, "--impl", routine.name),
                origin=_HOME,
                library=library.name,
                version=library.version + _stamp(given),
                staged=routine.staged,
                set_threads=library.set_threads,
            )
            for routine in library.routines
        ]
        if tasks and not any(i.task in tasks for i in own):
            offered = ", ".join(dict.fromkeys(i.task for i in own))
            if len(libraries) == 1:
                raise InputError(f"{given} has no routine for {' or '.join(tasks)}: only {offered}")
        found += [i for i in own if not tasks or i.task in tasks]
    return found


def _stamp(given: str) -> str:
    """A file may be rebuilt under the same version."""
    if "/" not in given or not Path(given).is_file():
        return ""
    status = Path(given).stat()
    return f"\n{status.st_size} {status.st_mtime_ns}"
