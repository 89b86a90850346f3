"""A user's project, as ``[tool.matassay]`` in its pyproject.toml describes it."""

import tomllib
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from .._core.errors import InputError, unknown

_NAMES = (list, str)
_NUMBER = (int, float)
_KINDS = {str: "text", bool: "true or false", int: "a whole number", dict: "a table"}
_KINDS_IN_WORDS: dict[Any, str] = {**_KINDS, _NAMES: "a list of names", _NUMBER: "a number"}
#: Defaults for the options of the same names.
_OPTIONS: dict[str, Any] = {
    **dict.fromkeys(("dtypes", "accepts", "families"), _NAMES),
    **dict.fromkeys(("timeout", "memory"), _NUMBER),
    **{"suite": str, "jobs": int, "threads": int, "timing": bool},
}
_KEYS = _OPTIONS | {"package": str, "baseline": str, "library": _NAMES, "plugins": _NAMES}
_KEYS_OF_FUNCTION: dict[str, Any] = {
    **dict.fromkeys(("task", "function", "name", "claim", "arrays"), str),
    **dict.fromkeys(("requires", "dtypes", "accepts"), _NAMES),
    **{"batched": bool, "known": dict},
}


@dataclass(frozen=True)
class Project:
    root: Path
    #: The table, without `functions`.
    settings: Mapping[str, Any]
    #: Each has a ``task``, a ``function``, and keywords of `matassay.implementation`.
    functions: tuple[Mapping[str, Any], ...]
    #: Whether its code is installed, and must not be taken from `root`, which may be newer.
    is_installed: bool = False

    @property
    def baseline(self) -> Path | None:
        return self.root / self.settings["baseline"] if "baseline" in self.settings else None

    @property
    def names_functions(self) -> bool:
        return bool(self.functions or self.settings.keys() & {"package", "library", "plugins"})

    def listed(self, key: str) -> list[str]:
        """A relative path among them is made to start from the project's root."""
        given = self.settings.get(key, [])
        return [self.located(name) for name in ([given] if isinstance(given, str) else given)]

    def located(self, name: str) -> str:
        return str(self.root / name) if "/" in name or ".py:" in f"{name}:" else name


def find_project(start: Path | None = None) -> Project | None:
    """From the nearest pyproject.toml, in `start` or above it."""
    start = (start or Path.cwd()).resolve()
    files = (folder / "pyproject.toml" for folder in (start, *start.parents))
    if not (path := next(filter(Path.is_file, files), None)):
        return None
    try:
        text = path.read_bytes()
        # A file that does not speak of matassay is none of its business, even if it is broken.
        stored = tomllib.loads(text.decode("utf-8-sig")) if b"matassay" in text else {}
    except (OSError, ValueError) as error:
        raise InputError(f"cannot read {path}: {getattr(error, 'strerror', error)}") from None
    if not isinstance(tools := stored.get("tool"), dict) or "matassay" not in tools:
        return None
    try:
        return _project(path.parent, tools["matassay"])
    except InputError as error:
        raise InputError(f"[tool.matassay] in {path}: {error}") from None


def _project(root: Path, table: Any) -> Project:
    if not isinstance(table, dict):
        raise InputError("it must be a table")
    functions = table.pop("functions", [])
    _require(table, _KEYS | {"functions": list})
    if not (isinstance(functions, list) and all(isinstance(f, dict) for f in functions)):
        raise InputError("give each function a table of its own, under [[tool.matassay.functions]]")
    for function in functions:
        _require(function, _KEYS_OF_FUNCTION)
        if "task" not in function or ":" not in function.get("function", ""):
            raise InputError('each function needs task = "TASK" and function = "MODULE:FUNC"')
    return Project(root, table, tuple(functions))


def _require(table: Mapping[str, Any], kinds: Mapping[str, Any]) -> None:
    for key, value in table.items():
        if key not in kinds:
            raise unknown("key", key, kinds)
        fits = isinstance(value, kinds[key]) and isinstance(value, bool) == (kinds[key] is bool)
        if not fits or (isinstance(value, list) and not all(isinstance(v, str) for v in value)):
            raise InputError(f"{key} must be {_KINDS_IN_WORDS[kinds[key]]}, not {value!r}")
        if isinstance(value, _NUMBER) and kinds[key] is not bool and not value > 0:
            raise InputError(f"{key} must be positive")
