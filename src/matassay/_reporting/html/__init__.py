"""The HTML report. Python writes its first screen; report.js draws the grids and plots."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from importlib.resources import files
from pathlib import Path
from typing import Any

from ..._core.files import write_output
from ..._core.verdicts import Result, Verdict
from ..advice import advice_on
from ..baseline.rules import ACCEPTED
from ..console import counted, duration, percentage
from ..growth import Chart, charts
from ..overview import FEW_TASKS, Tally, by_topic, scorecard
from ..results import Results
from ..standings import (
    Standing,
    causes,
    fastest_sound,
    grouped,
    main_dtype,
    most_accurate,
    roundoff_of,
    scope_of_times,
    standings,
)


def write_html(results: Results, path: Path) -> None:
    from jinja2 import Environment
    from plotly.offline import get_plotlyjs

    tasks, (libraries, scores) = grouped(results, lambda r: r.task), scorecard(results)
    tasks = {task: tasks[task] for names in by_topic(tasks).values() for task in names}
    views = {
        (task, dtype): standings(own)
        for task, of_task in tasks.items()
        for dtype, own in grouped(of_task, lambda r: r.dtype).items()
    }
    ladders = charts(results, results.environment)
    failing = grouped(results, lambda r: (r.task, r.implementation)).items()
    counts = Counter(result.verdict for result in results)
    environment = Environment(autoescape=True, trim_blocks=True, lstrip_blocks=True)
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "allow_nan": False}
    page = environment.from_string(_asset("report.html")).render(
        results=results,
        counts={verdict: counts[verdict] for verdict in Verdict if counts[verdict]},
        counted=counted,
        is_gated=any(result.cause.startswith(ACCEPTED) for result in results),
        failures=[
            (task, name, found, advice_on(task, own))
            for (task, name), own in failing
            if (found := causes(own))
        ],
        libraries=libraries,
        charts=ladders,
        duration=duration,
        percentage=percentage,
        scopes={task: scope_of_times(views[task, main_dtype(own)]) for task, own in tasks.items()},
        scores=scores,
        topics={
            topic: {task: Tally(tasks[task]) for task in names}
            for topic, names in by_topic(tasks).items()
            if len(tasks) > FEW_TASKS and not libraries
        },
        picks={task: list(_picks(views[task, main_dtype(own)])) for task, own in tasks.items()},
        views=[_view(task, dtype, table, ladders) for (task, dtype), table in views.items()],
        style=_asset("report.css"),
        scripts=[get_plotlyjs(), _asset("plots.js"), _asset("report.js")],
    )
    write_output(path, page)


def _asset(name: str) -> str:
    return files(__package__).joinpath(name).read_text(encoding="utf-8")


def _picks(table: Sequence[Standing]) -> Iterator[tuple[str, str, str]]:
    """What to use: among those that pass the most cases, and any that is faster on fewer."""
    coverage = max((s.counts[Verdict.PASS] for s in table if s.sound), default=0)
    general = [standing for standing in table if standing.counts[Verdict.PASS] == coverage]

    def described(standing: Standing) -> str:
        figures = [duration(standing.seconds)] if standing.seconds else []
        if standing.median_digits is not None:
            figures.append(f"median {standing.median_digits:.1f} digits")
        skipped = Counter(r.cause for r in standing.results if r.verdict is Verdict.SKIPPED)
        # The longest reason names every requirement that was ever missing at once.
        figures += [max(skipped, key=len)] if skipped else []
        return ", ".join(
            figures + ([f"claims {standing.claim}"] if standing.claim != "stable" else [])
        )

    fastest, accurate = fastest_sound(general), most_accurate(general)
    picks = {"fastest": fastest, "most accurate": accurate}
    if (quicker := fastest_sound(table)) is not fastest:
        picks["faster where it applies"] = quicker
    if (finer := most_accurate(table)) is not accurate:
        picks["more accurate where it applies"] = finer
    for label, standing in picks.items():
        if standing:
            yield label, standing.name, described(standing)


def _view(
    task: str, dtype: str, table: Sequence[Standing], ladders: Sequence[Chart]
) -> dict[str, Any]:
    """One task in one dtype, with repeated cases and texts replaced by their indices."""
    cases: dict[str, list[Any]] = {}
    texts: dict[str, int] = {}

    def index(text: str) -> int:
        return texts.setdefault(text, len(texts))

    def row(r: Result) -> list[Any]:
        case = cases.setdefault(
            r.case, [len(cases), r.case, r.family, r.size, _short(r.condition), r.parameters]
        )
        checks = [[index(check.name), _short(check.ratio), check.threshold] for check in r.checks]
        message = r.message if r.cause in r.message else f"{r.cause}: {r.message}"
        figures = [_short(r.digits), _short(r.seconds), checks, index(message), index(r.rerun)]
        iterative = (
            [r.metrics["iterations"]] if "iterations" in r.metrics else [None] * bool(r.history)
        )
        history = [[(step, _short(value)) for step, value in r.history]] if r.history else []
        return [case[0], index(r.verdict), *figures, *iterative, *history]

    implementations = [
        {
            "name": standing.name,
            "claim": standing.claim,
            "digits": _short(standing.median_digits),
            "worst": _short(standing.worst_digits),
            "seconds": _short(standing.seconds),
            "slowdown": _short(standing.slowdown),
            "rows": [row(result) for result in standing.results],
        }
        for standing in table
    ]
    return {
        "task": task,
        "dtype": dtype,
        "roundoff": roundoff_of(dtype),
        "cases": [case[1:] for case in cases.values()],
        "texts": list(texts),
        "broken": any(verdict.broken for standing in table for verdict in standing.counts),
        "ladders": [
            [chart.title, {curve.name: list(curve.times.items()) for curve in chart.curves}]
            for chart in ladders
            if chart.task == task and chart.title.endswith(f" {dtype}")
        ],
        "implementations": implementations,
    }


def _short(number: float | None) -> float | None:
    if number is None:
        return None
    return float(f"{number:.5g}") if abs(number) < math.inf else 1e300
