"""The baseline of a whole project, and the TOML file that holds it."""

import json
import math
import os
import tomllib
from collections import Counter
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any, Self

from ..._core.errors import InputError, one_line
from ..._core.files import write_output
from ..._core.verdicts import Result
from ..standings import grouped
from .inputs import Inputs
from .rules import Entry, Record, Subject, accepted, objections, refused, subject_of, unaccepted

FORMAT = 1
_HEAD = """\
# The failures that matassay accepts for now. `matassay run --update-baseline` rewrites this file.
# A line gives a kind of failure, a class of inputs, and the worst ratio of error to rounding.
"""
_ALL, _NEAR = "all cases", "near the limit"


class Baseline:
    def __init__(self, records: Mapping[Subject, Record] | None = None) -> None:
        self.records = dict(records or {})

    def applied(self, results: Iterable[Result]) -> list[Result]:
        """Failures become ``known``, unless they are worse than those on record."""
        results = unaccepted(results)
        for subject, places in grouped(
            range(len(results)), lambda k: subject_of(results[k])
        ).items():
            if not (record := self.records.get(subject)):
                continue
            worse = objections(record, [results[k] for k in places])
            for number, k in enumerate(places):
                if number in worse:
                    results[k] = refused(results[k], worse[number])
                elif results[k].verdict.broken:
                    results[k] = accepted(results[k])
        return results

    def unneeded(self, results: Iterable[Result], *, is_everything: bool) -> list[str]:
        """With `is_everything`, a function that did not run is gone."""
        ran, found = grouped(unaccepted(results), subject_of), []
        for (task, name, dtype), record in self.records.items():
            if own := ran.get((task, name, dtype)):
                kinds = list(record.unneeded(own))
            else:
                kinds = ["it did not run"] * is_everything
            found += [f"{name} ({task}, {dtype}): {', '.join(kinds)}"] if kinds else []
        return found

    def update(self, results: Iterable[Result], *, is_everything: bool) -> None:
        """The records of what did not run are kept, unless that is gone."""
        fresh = {s: Record.of(own) for s, own in grouped(unaccepted(results), subject_of).items()}
        self.records = fresh if is_everything else self.records | fresh

    def has_more_than(self, results: Iterable[Result]) -> bool:
        """Whether an update would put fewer cases in the place of a record."""
        counts = Counter(map(subject_of, results))
        return any(n < self.records[s].cases for s, n in counts.items() if s in self.records)

    @classmethod
    def load(cls, path: str | os.PathLike[str], *, missing_ok: bool = False) -> Self:
        try:
            stored = tomllib.loads(Path(path).read_text(encoding="utf-8-sig"))
        except FileNotFoundError:
            if missing_ok:
                return cls()
            raise InputError(
                f"there is no baseline {path}: record one with `matassay run --update-baseline`"
            ) from None
        except OSError as error:
            raise InputError(f"cannot read {path}: {error.strerror}") from None
        except ValueError as error:
            raise InputError(f"{path} is not a baseline: {error}") from None
        if not stored:
            return cls()
        if not isinstance(version := stored.pop("format", None), int):
            raise InputError(f"{path} is not a baseline: it has no format number")
        if version > FORMAT:
            raise InputError(f"the baseline {path} has format {version}: upgrade matassay")
        try:
            return cls(
                {
                    (task, name, dtype): _record(table)
                    for task, names in stored.get("task", {}).items()
                    for name, dtypes in names.items()
                    for dtype, table in dtypes.items()
                }
            )
        except (LookupError, TypeError, ValueError, AttributeError) as error:
            raise InputError(f"{path} is a damaged baseline: {one_line(error)}") from None

    def save(self, path: str | os.PathLike[str]) -> None:
        lines = [f"{_HEAD}format = {FORMAT}"]
        for subject, record in sorted(self.records.items()):
            lines += ["", f"[task.{'.'.join(map(_key, subject))}]"]
            lines.append(f'"{_ALL}" = {{ cases = {record.cases}, unjudged = {record.unjudged} }}')
            for kind, entries in sorted(record.failures.items()):
                for inputs in sorted(entries, key=lambda i: (i.family, i.band, sorted(i.hazards))):
                    lines.append(f"{_key(kind)}.{_key(str(inputs))} = {_text(entries[inputs])}")
            for kind, worst in sorted(record.near.items()):
                lines.append(f'{_key(kind)}."{_NEAR}" = {_text(Entry(0, worst))}')
        write_output(path, "\n".join(lines) + "\n")


def _record(table: dict[str, Any]) -> Record:
    totals = table.pop(_ALL)
    record = Record(int(totals["cases"]), int(totals["unjudged"]))
    for kind, entries in table.items():
        for where, stored in entries.items():
            sizes = frozenset(map(int, stored.get("sizes", ())))
            entry = Entry(int(stored["cases"]), float(stored.get("worst", math.inf)), sizes)
            if where == _NEAR:
                record.near[kind] = entry.worst
            else:
                record.failures.setdefault(kind, {})[Inputs.parse(where)] = entry
    return record


def _text(entry: Entry) -> str:
    fields = [f"cases = {entry.cases}"]
    if entry.worst < 1e300:
        # One digit, so that a change of rounding seldom shows in a diff.
        fields.append(f"worst = {entry.worst:.0e}".replace("e+0", "e").replace("e+", "e"))
    fields += [f"sizes = {sorted(entry.sizes)}"] if entry.sizes else []
    return f"{{ {', '.join(fields)} }}"


def _key(text: str) -> str:
    is_bare = text.isascii() and text.replace("-", "a").replace("_", "a").isalnum()
    return text if is_bare else json.dumps(text, ensure_ascii=False).replace("\x7f", r"\u007f")
