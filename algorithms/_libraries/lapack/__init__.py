"""Any BLAS or LAPACK shared library, through its Fortran interface.

To add a routine, write a function under `@routine` in the module of its topic.
"""

import re
from collections.abc import Collection, Iterator
from itertools import count
from pathlib import Path

from .._library import Library
from . import (  # noqa: F401
    _eigenvalues,
    _factorizations,
    _least_squares,
    _linear_systems,
    _norms,
    _products,
    _svd,
)
from ._probe import examine
from ._routines import routines_of


def open_library(path: str, taken: Collection[str] = ()) -> Library:
    """The routines of the file at `path`, under a name that is not among those `taken`.

    The file is examined in a child process, and is not loaded here until a routine is called.
    """
    build = examine(path)
    name = next(name for name in _names(Path(path), Path(build.path)) if name not in taken)
    routines = list(routines_of(build, name))
    return Library(name, build.version, routines, build.set_threads)


def _names(given: Path, resolved: Path) -> Iterator[str]:
    """The file's own name first, then with each of its folders, then with a number."""
    # Wheels add a hash to the name.
    stem = _plain(re.sub(r"^lib|(-[0-9a-f]{8})*\.(so|dylib|dll)\b.*", "", given.name)) or "lapack"
    yield stem
    for folder in (_plain(parent.name) for parent in resolved.parents):
        if folder not in ("", "lib", "lib64", stem):
            yield f"{folder}-{stem}"
    yield from (f"{stem}-{number}" for number in count(2))


def _plain(text: str) -> str:
    return re.sub(r"\W+", "-", text).strip("-_")
