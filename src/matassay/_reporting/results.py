"""The results of a run, and the file that holds them."""

import json
import math
import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import fields
from pathlib import Path
from typing import Any, Self, overload

from .._core.errors import InputError, one_line
from .._core.files import write_output
from .._core.verdicts import Check, Result, Verdict

FORMAT = 1
#: Strict JSON has no NaN or infinity; this stands for both, and fails any threshold as they do.
_HUGE = 1e300
_to_json = json.JSONEncoder(allow_nan=False).encode


class Results(Sequence[Result]):
    """A sequence of `Result`, with the environment that produced it. ``print`` shows a summary."""

    def __init__(self, results: Iterable[Result], environment: Mapping[str, Any]) -> None:
        self._results = list(results)
        self.environment = dict(environment)

    @overload
    def __getitem__(self, index: int) -> Result: ...
    @overload
    def __getitem__(self, index: slice) -> list[Result]: ...
    def __getitem__(self, index: int | slice) -> Result | list[Result]:
        return self._results[index]

    def __len__(self) -> int:
        return len(self._results)

    def __repr__(self) -> str:
        return f"<Results: {len(self)} results, {len(self.failures)} failures>"

    def __str__(self) -> str:
        from .terminal import summary_text

        return summary_text(self)

    @property
    def failures(self) -> list[Result]:
        """The results whose verdict is ``fail`` or ``error``."""
        return [result for result in self if result.verdict.broken]

    @property
    def ok(self) -> bool:
        """Whether the run finished, something was judged and every claim was kept."""
        if self.environment.get("unfinished"):
            return False
        return not self.failures and any(result.verdict.judged for result in self)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the results file: strict JSON, one result a line, replaced atomically."""
        write_results(path, self, self.environment, {})

    @classmethod
    def load(cls, path: str | os.PathLike[str]) -> Self:
        """Read a results file."""
        try:
            stored = json.loads(Path(path).read_bytes())
        except OSError as error:
            raise InputError(f"cannot read {path}: {error.strerror}") from None
        except ValueError as error:
            raise InputError(f"{path} is not a results file: invalid JSON ({error})") from None
        if not isinstance(stored, dict) or not isinstance(stored.get("format"), int):
            raise InputError(f'{path} is not a results file: it has no "format" number')
        if stored["format"] > FORMAT:
            raise InputError(
                f"{path} has format {stored['format']}, and this matassay reads format "
                f"{FORMAT} at most: upgrade matassay"
            )
        try:
            return cls(map(_from_row, stored["results"]), stored.get("environment", {}))
        except (LookupError, TypeError, ValueError, AttributeError) as error:
            raise InputError(f"{path} is a damaged results file: {one_line(error)}") from None


def write_results(
    path: str | os.PathLike[str],
    results: Sequence[Result],
    environment: Mapping[str, Any],
    lines: dict[int, tuple[Result, str]],
) -> None:
    """`lines` keeps each result's text by its identity, for a file that is written often."""
    for result in results:
        if id(result) not in lines:
            lines[id(result)] = result, _to_json(_to_row(result))
    rows = ",\n".join([lines[id(result)][1] for result in results])
    head = _to_json({"format": FORMAT, "environment": environment})
    write_output(path, f'{head[:-1]},\n"results": [\n{rows}\n]}}\n')


def _finite(number: float | None) -> float | None:
    if number is None:
        return None
    return float(number) if math.isfinite(number) else _HUGE


def _to_row(result: Result) -> dict[str, Any]:
    checks = [{**vars(check), "ratio": _finite(check.ratio)} for check in result.checks]
    return {
        **vars(result),
        "digits": result.digits if math.isfinite(result.digits or 0) else None,
        "checks": checks,
        "condition": _finite(result.condition),
        "parameters": {name: _finite(value) for name, value in result.parameters.items()},
        "history": [(step, _finite(value)) for step, value in result.history],
        "metrics": {name: _finite(value) for name, value in result.metrics.items()},
    }


def _restored(number: Any) -> float:
    return math.inf if number is None or float(number) >= _HUGE else float(number)


def _from_row(row: Mapping[str, Any]) -> Result:
    # Fields that a later release adds within this format are passed over.
    values = {f.name: row[f.name] for f in fields(Result) if row.get(f.name) is not None}
    for name, value in values.items():
        if name in ("digits", "seconds", "spread", "condition", "cores", "pace"):
            values[name] = _restored(value)
        elif name in ("task", "implementation", "family", "case", "dtype", "cause", "message"):
            values[name] = str(value)
    values["verdict"] = Verdict(row["verdict"])
    for name in ("properties", "hints"):
        values[name] = tuple(map(str, values.get(name, ())))
    for name in ("metrics", "parameters"):
        values[name] = {key: _restored(value) for key, value in values.get(name, {}).items()}
    values["history"] = tuple((int(step), _restored(v)) for step, v in values.get("history", ()))
    values["checks"] = tuple(
        Check(str(check["name"]), _restored(check["ratio"]), float(check["threshold"]))
        for check in values.get("checks", ())
    )
    return Result(**values)
