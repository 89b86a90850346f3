"""Getting a user's functions into a process that was not forked."""

import hashlib
import importlib.util
import pickle
import sys
import tempfile
from collections.abc import Iterable
from importlib.machinery import ModuleSpec
from pathlib import Path
from typing import Any

import cloudpickle

from .._core.arrays import forbids_forking
from .._core.cache import cache_root
from .._core.errors import InputError, one_line
from .._core.files import write_atomically
from .._discovery.sources import guests, local_files, read_source
from .state import contained


def can_fork() -> bool:
    """Forking passes on closures and loaded plugins for nothing, but is safe only on Linux.

    Nor does it pass on the threads or processes that a user's file started when it was imported.
    """
    is_busy = any(guest.is_busy for guest in guests.values()) or forbids_forking()
    return sys.platform == "linux" and not is_busy


def for_child(content: Any, modules: Iterable[str]) -> Any:
    return content if can_fork() else Parcel(content, modules)


def opened(content: Any) -> Any:
    return content.open() if isinstance(content, Parcel) else content


class Parcel:
    """An object for a fresh process, with the user's modules that it needs there."""

    def __init__(self, content: Any, modules: Iterable[str]) -> None:
        files = local_files(modules)
        files.pop("__main__", None)
        self._sources = {name: (str(path or ""), read_source(path)) for name, path in files.items()}
        try:
            self._pickled = cloudpickle.dumps(content)
        except Exception as error:
            raise InputError(f"cannot send the functions to workers: {one_line(error)}") from None

    def open(self) -> Any:
        sys.meta_path.insert(0, self)
        try:
            with contained():
                return pickle.loads(self._pickled)
        except (Exception, SystemExit) as error:
            raise InputError(f"a worker cannot load the functions: {one_line(error)}") from None

    def find_spec(self, name: str, path: Any = None, target: Any = None) -> ModuleSpec | None:
        """Import a module from its own place if it is there too, since data may lie beside it."""
        if name not in self._sources:
            return None
        origin, text = self._sources[name]
        file = Path(origin or "__init__.py")
        if not origin or read_source(file) != text:
            folder = cache_root() / "sent" / hashlib.sha256(text).hexdigest()[:32]
            try:
                folder.mkdir(parents=True, exist_ok=True)
                write_atomically(folder / file.name, text)
            except OSError:
                folder = Path(tempfile.mkdtemp())
                write_atomically(folder / file.name, text)
            file = folder / file.name
        return importlib.util.spec_from_file_location(name, file)
