"""Importing the code that registers things: entry points, files and modules."""

import importlib
import importlib.util
import os
import pkgutil
import sys
import warnings
from collections.abc import Callable
from functools import cache
from importlib.metadata import entry_points
from pathlib import Path
from types import ModuleType
from typing import Any

import cloudpickle

from . import _registry
from ._errors import InputError, one_line, unknown

#: The implementations that a fresh process finds by name alone.
installed: set[tuple[str, str]] = set()


def load_installed() -> None:
    """Import every ``matassay.plugins`` entry point, once."""
    if clashes := _import_entry_points():
        raise InputError(clashes[0])


@cache
def _import_entry_points() -> list[str]:
    clashes: list[str] = []
    packages, earlier = set(), set(_registry.implementations)
    _registry.deferred_clashes = clashes
    try:
        # Built-ins first: other plugins may build on their tasks.
        plugins = entry_points(group="matassay.plugins")
        for plugin in sorted(plugins, key=lambda p: not p.module.startswith("matassay.")):
            packages.add(plugin.module.partition(".")[0])
            try:
                plugin.load()
            except (Exception, SystemExit) as error:
                warnings.warn(
                    f"plugin {plugin.name!r} ({plugin.value}) failed to load: {one_line(error)}",
                    stacklevel=1,
                )
    finally:
        _registry.deferred_clashes = None
    for key, entry in _registry.implementations.items():
        package = str(getattr(entry.function, "__module__", "")).partition(".")[0]
        if key not in earlier or package in packages:
            installed.add(key)
    return clashes


def load_module(where: str) -> ModuleType:
    """Import ``FILE.py`` or ``package.module``."""
    is_file = where.endswith(".py") or os.sep in where
    if is_file and not Path(where).is_file():
        raise InputError(f"no such file: {where}")
    try:
        if is_file:
            return _import_file(Path(where).resolve())
        # A project's own modules are found even before it is installed.
        for folder in filter(Path.is_dir, (Path.cwd(), Path.cwd() / "src")):
            _search_too(folder)
        return importlib.import_module(where)
    except (Exception, SystemExit) as error:
        cause = str(error) if isinstance(error, InputError) else one_line(error)
        raise InputError(f"cannot import {where}: {cause}") from None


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


def load_function(spec: str) -> Callable[..., Any]:
    """The function that ``FILE.py:FUNC`` or ``MODULE:FUNC`` names."""
    where, _, path = spec.rpartition(":")
    found: Any = load_module(where)
    for name in path.split("."):
        if not hasattr(found, name):
            functions = [n for n in dir(found) if n[0] != "_" and callable(getattr(found, n, None))]
            raise InputError(f"{where}: {unknown('function', name, functions)}")
        found = getattr(found, name)
    if not callable(found):
        raise InputError(f"{spec} is not a function")
    return found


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
    # Worker processes that start afresh could not import it by name.
    cloudpickle.register_pickle_by_value(module)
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
