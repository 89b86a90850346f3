"""Importing the code that registers things: entry points, files and modules."""

import importlib
import importlib.util
import multiprocessing
import os
import pkgutil
import sys
import warnings
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, redirect_stdout
from functools import cache
from importlib.metadata import EntryPoint, entry_points
from pathlib import Path
from types import ModuleType
from typing import Any

from .._core import registry
from .._core.errors import InputError, NameClash, one_line, unknown
from .._core.registry import home_of, is_built_in
from .index import modules_for
from .sources import Guest, guests

_clashes: list[str] = []
_loaded_for: set[str | None] = set()


def load_installed(tasks: Iterable[str] = ()) -> None:
    """Register what is installed: of the built-in catalogue, only what `tasks` need, if named."""
    if None not in _loaded_for:
        wanted: list[str | None] = [*tasks]
        for task in wanted or [None]:
            if task not in _loaded_for:
                _load_catalogue(task)
        _load_other_plugins()
        defined = [*registry.tasks.values(), *(f.function for f in registry.families.values())]
        # A name from outside could clash with any in the catalogue.
        if not all(is_built_in(home_of(thing)) for thing in defined):
            _load_catalogue(None)
    if _clashes:
        raise InputError(_clashes[0])


def is_installed(implementation: registry.Implementation) -> bool:
    """Whether a fresh process finds it by its name alone."""
    packages = {"matassay", *(plugin.module.partition(".")[0] for plugin in _entry_points())}
    return implementation.origin.partition(".")[0] in packages


@cache
def _entry_points() -> list[EntryPoint]:
    # The metadata of an older editable install lists the catalogue too.
    return [p for p in entry_points(group="matassay.plugins") if not is_built_in(p.module)]


def _load_catalogue(task: str | None) -> None:
    _loaded_for.add(task)
    with _clashes_deferred():
        for module in modules_for(task):
            importlib.import_module(module)


@cache
def _load_other_plugins() -> None:
    for plugin in _entry_points():
        try:
            with _clashes_deferred(), as_guest():
                plugin.load()
        except (Exception, SystemExit) as error:
            warnings.warn(
                f"plugin {plugin.name!r} ({plugin.value}) failed to load: {one_line(error)}",
                stacklevel=1,
            )


@contextmanager
def _clashes_deferred() -> Iterator[None]:
    outer, registry.deferred_clashes = registry.deferred_clashes, _clashes
    try:
        yield
    finally:
        registry.deferred_clashes = outer


@contextmanager
def as_guest() -> Iterator[None]:
    """What an import sets holds for its own functions only, and what it prints is no output."""
    import numpy as np
    import psutil
    from mpmath import mp

    def activity() -> int:
        return psutil.Process().num_threads() + len(multiprocessing.active_children())

    earlier, precision, before = set(sys.modules), mp.prec, activity()
    with mp.workprec(precision), np.errstate(**np.geterr()), redirect_stdout(sys.stderr):
        yield
        modules = frozenset(sys.modules.keys() - earlier)
        guest = Guest(modules, None if mp.prec == precision else mp.prec, activity() > before)
        guests.update(dict.fromkeys(modules, guest))


def load_guest(where: str) -> ModuleType:
    """Import a file or module that the user named for this run."""
    with as_guest():
        return load_module(where)


def load_module(where: str) -> ModuleType:
    """Import ``FILE.py`` or ``package.module``."""
    is_file = where.endswith(".py") or os.sep in where
    if is_file and not Path(where).is_file():
        raise InputError(f"no such file: {where}")
    try:
        if is_file:
            return _import_file(Path(where).resolve())
        search_project()
        return importlib.import_module(where)
    except (Exception, SystemExit) as error:
        cause = str(error) if isinstance(error, InputError) else one_line(error)
        kind = NameClash if isinstance(error, NameClash) else InputError
        raise kind(f"cannot import {where}: {cause}") from None


def search_project(root: Path | None = None) -> None:
    """A project's own modules are found even before it is installed."""
    root = root or Path.cwd()
    for folder in filter(Path.is_dir, (root, root / "src")):
        _search_too(folder)


def load_package(name: str) -> None:
    """Import a package and every module in it, so that all its decorators have run."""
    package = load_module(name)
    for module in pkgutil.iter_modules(getattr(package, "__path__", ())):
        path = Path(getattr(module.module_finder, "path", ""), f"{module.name}.py")
        if module.ispkg and module.name not in ("test", "tests"):
            load_package(f"{name}.{module.name}")
        # Other modules may be scripts, or need libraries that are not installed.
        elif path.is_file() and b"matassay" in path.read_bytes() and module.name != "__main__":
            load_module(f"{name}.{module.name}")


def load_function(spec: str) -> tuple[Callable[..., Any], str]:
    """The function that ``FILE.py:FUNC`` or ``MODULE:FUNC`` names, and that module's name."""
    where, _, path = spec.rpartition(":")
    module = load_guest(where)
    found: Any = module
    for name in path.split("."):
        if not hasattr(found, name):
            functions = [n for n in dir(found) if n[0] != "_" and callable(getattr(found, n, None))]
            raise InputError(f"{where}: {unknown('function', name, functions)}")
        found = getattr(found, name)
    if not callable(found):
        raise InputError(f"{spec} is not a function")
    return found, module.__name__


def _import_file(path: Path) -> ModuleType:
    for module in list(sys.modules.values()):
        if getattr(module, "__dict__", {}).get("__file__") == str(path):
            return module
    root, parts = path.parent, [path.stem]
    while (root / "__init__.py").is_file() and root != root.parent:
        root, parts = root.parent, [root.name, *parts]
    _search_too(root)
    if len(parts) > 1 and _resolves_to(parts[0], root / parts[0] / "__init__.py"):
        # Inside a package, the real name keeps relative imports working.
        return importlib.import_module(".".join(parts).removesuffix(".__init__"))
    _search_too(path.parent)
    name = path.stem.replace(".", "_")
    while not _resolves_to(name, path) and (name in sys.modules or importlib.util.find_spec(name)):
        name += "_"
    spec = importlib.util.spec_from_file_location(name, path)
    if spec is None or spec.loader is None:
        raise InputError("it is not a Python file")
    module = sys.modules[name] = importlib.util.module_from_spec(spec)
    try:
        spec.loader.exec_module(module)
    except BaseException:
        del sys.modules[name]
        raise
    return module


def _resolves_to(name: str, path: Path) -> bool:
    """Whether ``import name`` would give this very file."""
    if name in sys.modules:
        origin = getattr(sys.modules[name], "__file__", None)
    else:
        origin = getattr(importlib.util.find_spec(name), "origin", None)
    return origin is not None and Path(origin).resolve() == path


def _search_too(folder: Path) -> None:
    # Appended, so that a user's svd.py or random.py cannot shadow a library.
    if str(folder) not in sys.path:
        sys.path.append(str(folder))
    importlib.invalidate_caches()
