"""The source files behind a function: to notice that they changed, and to send them along."""

import ast
import hashlib
import importlib.util
import os
import pickle
import re
import site
import sys
import sysconfig
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from importlib.machinery import ModuleSpec, PathFinder
from importlib.metadata import version
from itertools import islice
from pathlib import Path
from typing import Any

from ._errors import InputError, one_line

PACKAGES = ("matassay", "numpy", "scipy", "numba", "mpmath", "python-flint")
#: In a file that holds any of these, the text does not tell what will be loaded.
_DYNAMIC = re.compile(
    rb"import_module|__import__|sys\.path|runpy|spec_from_file|CDLL|load_?[lL]ibrary"
)
_CODE = (".py", ".so", ".dylib", ".dll", ".pyd")
_MOST_NEIGHBOURS = 2000


@dataclass(frozen=True)
class Guest:
    """What importing one of the user's files did."""

    modules: frozenset[str]
    #: The mpmath precision that it set, in bits.
    precision: int | None
    #: Whether it left threads or processes running.
    is_busy: bool


#: By the name of each module that came in with it.
guests: dict[str, Guest] = {}


def is_built_in(module: str) -> bool:
    return module.startswith("matassay.")


def home_of(function: Any) -> str:
    """The name of the module that defines a callable."""
    return str(getattr(getattr(function, "func", function), "__module__", None) or "")


@cache
def package_sources(package: str) -> dict[str, bytes]:
    """The text of every module in a package, by name, in the order of a walk through it."""
    spec = importlib.util.find_spec(package)
    folder = Path(spec.origin or "").parent if spec else Path()
    sources = {}
    for path in sorted(folder.rglob("*.py"), key=_walking_order):
        parts = path.relative_to(folder).with_suffix("").parts
        sources[".".join([package, *parts]).removesuffix(".__init__")] = path.read_bytes()
    return sources


def _walking_order(path: Path) -> tuple[str, ...]:
    return path.parent.parts if path.stem == "__init__" else path.parts


@cache
def own_digest() -> str:
    """Changes with any line of matassay, and with the version of a library that it rests on."""
    from ._cache import fingerprint

    # An editable install keeps the subpackages in folders of their own.
    layers = ["matassay", *(f"matassay.{name}" for name in ("algorithms", "reference", "suites"))]
    sources = {name: text for layer in layers for name, text in package_sources(layer).items()}
    digest = hashlib.sha256(b"".join(sources[name] for name in sorted(sources))).hexdigest()
    return fingerprint((digest, sys.version_info[:2], [version(name) for name in PACKAGES]))


def digest_of(module: str) -> Any:
    """Changes with a module, and with any of the user's own that it imports, however deep."""
    if is_built_in(module):
        return None
    if files := _local_files([module]):
        texts = {name: _read(path) for name, path in files.items()}
        unsure = {
            path.parent for name, path in files.items() if path and _DYNAMIC.search(texts[name])
        }
        for folder in unsure:
            texts |= {str(path): _read(path) for path in islice(_code_in(folder), _MOST_NEIGHBOURS)}
        return {name: hashlib.sha256(text).hexdigest() for name, text in texts.items()}
    package, path = sys.modules.get(module.partition(".")[0]), _file_of(module)
    return str(getattr(package, "__version__", "")), hashlib.sha256(_read(path)).hexdigest()


def _code_in(folder: Path) -> Iterator[Path]:
    for root, folders, names in islice(os.walk(folder), _MOST_NEIGHBOURS):
        is_environment = "pyvenv.cfg" in names
        folders[:] = [] if is_environment else sorted(name for name in folders if name[0] != ".")
        yield from (Path(root, name) for name in sorted(names) if name.endswith(_CODE))


class Parcel:
    """An object for a fresh process, with the user's modules that it needs there."""

    def __init__(self, content: Any, modules: Iterable[str]) -> None:
        import cloudpickle

        files = _local_files(modules)
        files.pop("__main__", None)
        self._sources = {name: (str(path or ""), _read(path)) for name, path in files.items()}
        try:
            self._pickled = cloudpickle.dumps(content)
        except Exception as error:
            raise InputError(f"cannot send the functions to workers: {one_line(error)}") from None

    def open(self) -> Any:
        from ._calling import contained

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
        if not origin or _read(file) != text:
            from ._cache import cache_root
            from ._files import write_atomically

            folder = cache_root() / "sent" / hashlib.sha256(text).hexdigest()[:32]
            try:
                folder.mkdir(parents=True, exist_ok=True)
                write_atomically(folder / file.name, text)
            except OSError:
                folder = Path(tempfile.mkdtemp())
                write_atomically(folder / file.name, text)
            file = folder / file.name
        return importlib.util.spec_from_file_location(name, file)


def _local_files(modules: Iterable[str]) -> dict[str, Path | None]:
    """Those of the modules, and of all they import, that are not installed libraries.

    A package without an ``__init__.py`` has None.
    """
    files: dict[str, Path | None] = {}
    waiting, seen = list(modules), set()
    while waiting:
        name = waiting.pop()
        if name in seen or name.partition(".")[0] in ("", "matassay"):
            continue
        seen.add(name)
        path = _file_of(name)
        if path and not any(path.is_relative_to(folder) for folder in _library_folders()):
            files[name] = path
            parents = [name.rsplit(".", k)[0] for k in range(1, name.count(".") + 1)]
            files.update({parent: None for parent in parents if parent not in files})
            waiting += [*parents, *_imports(name, path)]
            waiting += guests[name].modules if name in guests else ()
    return files


def _imports(name: str, path: Path) -> Iterator[str]:
    """Every name that could be a module, those imported inside functions included."""
    package = name if path.stem == "__init__" else name.rpartition(".")[0]
    with suppress(SyntaxError, ValueError):
        for node in ast.walk(ast.parse(_read(path) if path.suffix == ".py" else "")):
            if isinstance(node, ast.Import):
                yield from (alias.name for alias in node.names)
            elif isinstance(node, ast.ImportFrom):
                with suppress(ImportError):
                    relative = "." * node.level + (node.module or "")
                    base = importlib.util.resolve_name(relative, package)
                    yield from [base, *(f"{base}.{alias.name}" for alias in node.names)]


def _file_of(name: str) -> Path | None:
    """Where a module is, found without importing anything."""
    origin = getattr(sys.modules.get(name), "__file__", None) or getattr(_spec(name), "origin", "")
    return Path(origin).resolve() if origin and Path(origin).is_file() else None


def _spec(name: str) -> ModuleSpec | None:
    parent = name.rpartition(".")[0]
    with suppress(ImportError, ValueError, KeyError):
        if name in sys.modules or not parent:
            return importlib.util.find_spec(name)
        folders = getattr(_spec(parent), "submodule_search_locations", None)
        return PathFinder.find_spec(name, list(folders)) if folders else None
    return None


@cache
def _library_folders() -> list[Path]:
    standard = [sysconfig.get_path(name) for name in ("stdlib", "platstdlib")]
    packages = [entry for entry in sys.path if entry.endswith(("site-packages", "dist-packages"))]
    return [Path(folder).resolve() for folder in (*standard, *site.getsitepackages(), *packages)]


def _read(path: Path | None) -> bytes:
    try:
        return path.read_bytes() if path else b""
    except OSError:
        return b""
