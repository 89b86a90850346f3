"""Writing or extending ``[tool.matassay]``, with the rest of pyproject.toml left as it is."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import tomlkit

from ..._core.errors import InputError
from ..._core.files import write_output

BASELINE = "matassay-baseline.toml"


def extend(
    path: Path, settings: Mapping[str, Any], functions: Sequence[Mapping[str, Any]]
) -> list[str]:
    """Returns what changed, in words. A setting that is there stays; libraries add up."""
    text = path.read_bytes().decode() if path.is_file() else ""
    mark = "\ufeff" * text.startswith("\ufeff")
    document: Any = tomlkit.parse(text.removeprefix(mark))
    changes = []
    try:
        table = document.setdefault("tool", tomlkit.table(True)).setdefault("matassay", {})
        for key, value in {**settings, "baseline": BASELINE}.items():
            old = table.get(key)
            if key == "library":
                value = list(
                    dict.fromkeys([*([old] if isinstance(old, str) else old or []), *value])
                )
            if old is None or (key == "library" and value != old):
                table[key] = value
                changes.append(f"set {key}")
        for function in functions:
            listed = table.setdefault("functions", tomlkit.aot())
            same = (f for f in listed if all(f[k] == function[k] for k in ("task", "function")))
            if (entry := next(same, None)) is None:
                listed.append(dict(function))
                changes.append(f"added {function['function']}")
            elif any(entry.get(key) != value for key, value in function.items()):
                entry.update(function)
                changes.append(f"changed the options of {function['function']}")
        result = tomlkit.dumps(document)
        tomlkit.parse(result)
    except (ValueError, TypeError, tomlkit.exceptions.TOMLKitError) as error:
        raise InputError(f"cannot add [tool.matassay] to {path}: {error}") from None
    if changes:
        if "\r\n" in text:
            result = result.replace("\r\n", "\n").replace("\n", "\r\n")
        write_output(path, mark + result)
    return changes
