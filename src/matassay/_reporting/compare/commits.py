"""Comparing two commits by the results that asv stored for them."""

import json
import math
import subprocess
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ..._core.errors import InputError, one_line
from ..baseline.rules import drift
from .findings import Comparison, Finding, change

#: Any failure is tracked as this. asv needs a finite number, and one number lets `asv find`
#: name the first failing commit and not the worst.
FAILED = 1000.0
#: A worst check ratio must grow by this factor, above the floor that it is tracked with.
_RATIO_FACTOR = 2.0


@dataclass(frozen=True)
class _Figure:
    #: None where the benchmark broke; NaN where it skipped.
    value: float | None
    version: str | None
    spread: float
    samples: int = 0


_ABSENT = _Figure(math.nan, None, 0.0)
Figures = dict[str, _Figure]


@dataclass(frozen=True)
class _Stored:
    """One commit, in one environment on one machine."""

    place: tuple[str, str]
    environment: dict[str, Any]
    subjects: dict[str, Figures]


def compare_commits(old: str, new: str, factor: float, config: Path) -> Comparison:
    before, after = (_stored_for(revision, config) for revision in (old, new))
    pairs = [(a, b) for a in before for b in after if a.place == b.place]
    comparison = Comparison(accuracy_heading="worst ratio")
    for a, b in pairs or [(before[0], after[0])]:
        comparison.warn_of_environments(a.environment, b.environment)
        for name in {**a.subjects, **b.subjects}:
            subject = f"{name} on {'/'.join(b.place)}" if len(pairs) > 1 else name
            figures = a.subjects.get(name, {}), b.subjects.get(name, {})
            _compare_figures(comparison, subject, *figures, factor)
    if any(finding.kind == "time" for finding in comparison.regressions):
        comparison.warnings.append(
            "asv cannot tell if the machine was busy; confirm a slowdown with `asv continuous`."
        )
    return comparison


def _compare_figures(
    comparison: Comparison, subject: str, old: Figures, new: Figures, factor: float
) -> None:
    def worse(kind: str, text: str) -> None:
        comparison.regressions.append(Finding(subject, kind, text))

    def values(name: str) -> tuple[float | None, float | None]:
        return _number(old.get(name, _ABSENT)), _number(new.get(name, _ABSENT))

    existed, exists = (any(_number(f) is not None for f in side.values()) for side in (old, new))
    if broken := [
        n for n, f in new.items() if f.value is None and old.get(n, _ABSENT).value is not None
    ]:
        worse("verdict", f"asv could not run {', '.join(broken)}")
    elif existed and not exists:
        worse("vanished", "the new commit has no results for it")
    changed = [name for name in old.keys() & new.keys() if old[name].version != new[name].version]
    if changed and existed and exists:
        comparison.warnings.append(f"{subject}: the cases or checks behind its figures changed.")
    (was, now), (failed, fails) = values("track_accuracy"), values("track_failures")
    comparable = "track_accuracy" not in changed
    if now == FAILED and (
        was != FAILED or (comparable and (fails or 0) > drift(failed or math.inf))
    ):
        worse("verdict", f"it fails {'some' if fails is None else int(fails)} of its cases")
    elif was == FAILED and now and now < FAILED:
        comparison.improvements.append(Finding(subject, "verdict", "it no longer fails"))
    elif was and now and comparable and now > _RATIO_FACTOR * was:
        worse("accuracy", f"its worst check ratio rose from {was:.3g} or less to {now:.3g}")
    if exists:
        comparison.gaps += [f"{subject}: {gap}." for gap in _gaps(old if existed else None, new)]
    before, after = values("time_call")
    ratio = after / before if before and after and "time_call" not in changed else None
    if ratio and min(old["time_call"].samples, new["time_call"].samples) < 2:
        ratio = None
    if ratio and before and after:
        noise = old["time_call"].spread / before + new["time_call"].spread / after
        comparison.weigh_time(subject, ratio, noise, factor, "on its timed case")
    if existed and exists:
        accuracy = change(was, now, ".3g").replace(f"{FAILED:.3g}", "fails")
        time = f"{ratio:.2f}x" if ratio else "-"
        comparison.rows.append((subject, change(failed, fails, ".0f"), accuracy, time))


def _gaps(old: Figures | None, new: Figures) -> Iterator[str]:
    """asv stores a run of some benchmarks, or a quick one, like any other."""
    sides = {"new": new} if old is None else {"old": old, "new": new}
    for side, figures in sides.items():
        if _number(figures.get("track_accuracy", _ABSENT)) is None:
            yield f"the {side} commit has no accuracy; run asv on it without -b"
        if old is None:
            return
        time = figures.get("time_call")
        if time is None and any("time_call" in other for other in sides.values()):
            yield f"the {side} commit has no time; run asv on it without -b"
        elif time and _number(time) and time.samples < 2:
            yield f"the {side} commit's time is one sample; run asv on it without --quick"


def _number(figure: _Figure) -> float | None:
    return None if figure.value is None or math.isnan(figure.value) else figure.value


def _stored_for(revision: str, config: Path) -> list[_Stored]:
    commit = _commit(revision, config.parent)
    if not config.is_file():
        raise InputError(f"{revision} is not a results file, and there is no {config} for commits")
    folder = config.parent / _configuration(config).get("results_dir", "results")
    stored = []
    for path in sorted(folder.glob(f"*/{commit[:8]}-*.json")):
        try:
            contents = json.loads(path.read_text())
            if contents["commit_hash"].startswith(commit):
                stored.append(_parse(contents, path.parent.name))
        except (OSError, ValueError, LookupError, TypeError) as error:
            raise InputError(f"{path} is a damaged asv results file: {one_line(error)}") from None
    if not stored:
        raise InputError(f"asv has no results for {revision}; get them by `asv run {commit[:8]}^!`")
    return stored


def _commit(revision: str, folder: Path) -> str:
    command = [
        "git",
        "rev-parse",
        "--verify",
        "--quiet",
        "--end-of-options",
        f"{revision}^{{commit}}",
    ]
    try:
        found = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False)
    except OSError as error:
        raise InputError(f"cannot run git to look up {revision}: {error.strerror}") from None
    if found.returncode:
        raise InputError(f"{revision} is neither a results file nor a commit")
    return found.stdout.strip()


def _configuration(config: Path) -> dict[str, Any]:
    try:
        # asv's configuration may hold comments. It brings this parser.
        from json5 import loads
    except ImportError:
        loads = json.loads
    try:
        return dict(loads(config.read_text()))
    except (OSError, ValueError, TypeError) as error:
        raise InputError(f"cannot read {config}: {one_line(error)}") from None


def _parse(contents: dict[str, Any], machine: str) -> _Stored:
    subjects: dict[str, Figures] = defaultdict(dict)
    for name, row in contents["results"].items():
        owner, _, member = name.rpartition(".")
        task, separator, implementation = owner.rpartition(".")[2].partition("__")
        if not separator:
            continue
        columns = dict(zip(contents["result_columns"], row, strict=False))
        wanted = ("result", "stats_q_25", "stats_q_75", "stats_repeat")
        value, low, high, samples = ((columns.get(c) or [None])[0] for c in wanted)
        figure = _Figure(value, columns.get("version"), (high or 0) - (low or 0), samples or 1)
        subjects[f"{implementation} ({task})"][member] = figure
    environment = {**contents["params"], **contents.get("env_vars", {})}
    return _Stored((machine, contents["env_name"]), environment, dict(subjects))
