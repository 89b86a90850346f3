"""The summary of a run, as a terminal shows it."""

import io
from collections import Counter
from collections.abc import Collection, Iterable, Mapping, Sequence

from rich.console import Console
from rich.text import Text

from .._core.judging import NOT_IMPLEMENTED
from .._core.verdicts import Result, Verdict
from .advice import advice_on, untried
from .baseline.rules import ACCEPTED
from .console import counted, duration, make_console, new_table, percentage, plain, print_table, say
from .growth import Chart, charts
from .overview import FEW_TASKS, by_topic, scorecard
from .standings import (
    Standing,
    causes,
    condition_in_words,
    fastest_sound,
    grouped,
    main_dtype,
    most_accurate,
    scope_of_times,
    standings,
)

_STYLES = {
    Verdict.PASS: "green",
    Verdict.FAIL: "bold red",
    Verdict.ERROR: "bold red",
    Verdict.KNOWN: "yellow",
    Verdict.INCONCLUSIVE: "yellow",
    Verdict.SKIPPED: "dim",
}
_HEADINGS = {Verdict.INCONCLUSIVE: "inconc", Verdict.SKIPPED: "skip"}
_FEW_IMPLEMENTATIONS = 24
_WHERE_DETAILS_ARE = (
    "For digits, times and remarks, name a task, or add --details or --html report.html."
)


def summary_text(results: Sequence[Result]) -> str:
    buffer = io.StringIO()
    print_summary(make_console(buffer), results)
    return buffer.getvalue().rstrip()


def print_summary(
    console: Console,
    results: Sequence[Result],
    findings: Collection[Result] = (),
    *,
    details: bool = False,
    notes: Sequence[str] = (),
) -> None:
    """`findings` are failures of other people's libraries, which do not fail the run.

    Many tasks get an overview in place of their tables, unless `details` are asked for.
    """
    tables = {task: standings(own) for task, own in grouped(results, lambda r: r.task).items()}
    is_brief = not details and FEW_TASKS < len(tables) < len({result.case for result in results})
    ladders = charts(results, getattr(results, "environment", {}))
    is_brief = is_brief and not ladders
    if is_brief:
        _print_overview(console, results, tables)
    for task, own_charts in grouped(ladders, lambda chart: chart.task).items():
        for chart in own_charts:
            _print_chart(console, chart)
        _print_stops(console, tables[task])
    for task, table in () if is_brief or ladders else tables.items():
        own = [result for standing in table for result in standing.results]
        if len({result.case for result in own}) == 1:
            _print_single_case(console, table)
        else:
            _print_suite(console, task, table, own)
        _print_remarks(console, table)
        console.print()
    found = set(map(id, findings))
    for task, table in tables.items():
        for standing in table:
            ours = any(r.verdict.broken and id(r) not in found for r in standing.results)
            _print_failures(console, task, standing, is_finding=not ours)
    if is_brief:
        say(console, _WHERE_DETAILS_ARE, style="dim")
    for note in notes:
        say(console, note, style="yellow")
    environment = getattr(results, "environment", {})
    if environment.get("warning") and any(result.seconds for result in results):
        say(console, f"{environment['warning']}.", style="yellow")
    counts = Counter(result.verdict for result in results)
    totals = ", ".join(f"{counts[verdict]} {verdict}" for verdict in Verdict if counts[verdict])
    if environment.get("unfinished"):
        say(console, f"UNFINISHED: {totals} so far.", style="bold yellow")
    elif findings and len(findings) == sum(counts[v] for v in counts if v.broken):
        said = f"Our claims kept, with {counted(len(findings), 'finding')} in other libraries"
        say(console, f"{said}: {totals}.", style="bold yellow")
    elif any(verdict.broken for verdict in counts):
        say(console, f"FAILED: {totals}.", style="bold red")
    elif any(verdict.judged for verdict in counts):
        is_gated = any(result.cause.startswith(ACCEPTED) for result in results)
        said = "Nothing is worse than the baseline" if is_gated else "All claims kept"
        say(console, f"{said}: {totals}.", style="bold green")
        if left_out := untried(results):
            console.print(f"Not tried: {left_out}.", style="dim", soft_wrap=True)


def _print_overview(
    console: Console, results: Sequence[Result], tables: Mapping[str, list[Standing]]
) -> None:
    """A scorecard of libraries; or a line for each implementation, if they are few, or topic."""
    topics, (libraries, scores) = by_topic(tables), scorecard(results)
    everyone = [(task, s) for names in topics.values() for task in names for s in tables[task]]
    shown = _verdicts_among(standing for _, standing in everyone)
    headings = [_HEADINGS.get(verdict, verdict) for verdict in shown]
    if libraries:
        grid = new_table("task", *map(plain, libraries))
        for task, tallies in scores.items():
            cells = (Text(str(t), _STYLES[t.verdict]) if t else Text("-", "dim") for t in tallies)
            grid.add_row(plain(task), *cells)
    elif len(everyone) <= _FEW_IMPLEMENTATIONS:
        grid = new_table("implementation (task)", *headings, "digits")
        for task, s in everyone:
            name = Text(plain(f"{s.name} ({task})"))
            grid.add_row(name, *_counts(s.counts, shown), _figure(s.median_digits))
    else:
        grid = new_table("topic", "tasks", "implementations", *headings)
        for topic, names in topics.items():
            own = [standing for task in names for standing in tables[task]]
            counts = sum((standing.counts for standing in own), Counter[Verdict]())
            grid.add_row(topic, str(len(names)), str(len(own)), *_counts(counts, shown))
    print_table(console, grid)
    if libraries or len(everyone) <= _FEW_IMPLEMENTATIONS:
        _print_warnings(console, results)
    console.print()


def _print_chart(console: Console, chart: Chart) -> None:
    say(console, f"{chart.task} on {chart.title}", style="bold")
    shares = ["of matmul"] * any(curve.share for curve in chart.curves)
    room = console.width - max(len(curve.name) for curve in chart.curves) - 7 - 11 * len(shares)
    sizes = chart.sizes[-max(3, room // 9) :]
    grid = new_table("size", *map(str, sizes), "power", *shares)
    early = [curve for curve in chart.curves if max(curve.times) < sizes[0]]
    for curve in (curve for curve in chart.curves if curve not in early):
        times = (duration(curve.times.get(size)) for size in sizes)
        share = [percentage(curve.share)] * len(shares)
        grid.add_row(plain(curve.name), *times, _figure(curve.power), *share)
    print_table(console, grid)
    for curve in early:
        last = max(curve.times)
        say(console, f"{curve.name} stopped at size {last}, with {duration(curve.times[last])}.")
    for sentence in [
        *chart.crossings(),
        *(f"Fastest: {name}" for name in [chart.fastest()] if name),
    ]:
        say(console, f"{sentence}.")
    console.print()


def _print_stops(console: Console, table: list[Standing]) -> None:
    """Why a climb ended, other than by the budget or a failure."""
    results = [result for standing in table for result in standing.results]
    ended = (r for r in results if r.verdict in (Verdict.KNOWN, Verdict.INCONCLUSIVE))
    for cause, own in grouped(ended, lambda r: r.cause).items():
        say(console, f"Not verified, so not timed further ({_names(own)}): {cause}.", style="dim")
    _print_warnings(console, results)


def _verdicts_among(table: Iterable[Standing]) -> list[Verdict]:
    present = {verdict for standing in table for verdict in standing.counts}
    return [verdict for verdict in _STYLES if verdict is Verdict.PASS or verdict in present]


def _counts(counts: Counter[Verdict], shown: Sequence[Verdict]) -> list[Text]:
    return [Text(str(counts[v]), _STYLES[v]) if counts[v] else Text("-", "dim") for v in shown]


def _print_suite(console: Console, task: str, table: list[Standing], results: list[Result]) -> None:
    title = f"{task}: {counted(len({result.case for result in results}), 'case')}"
    dtypes = list(dict.fromkeys(result.dtype for result in results))
    title += f" in {', '.join(dtypes)}"
    if len(dtypes) > 1:
        title += f" (digits, time: {main_dtype(results)})"
    say(console, title, style="bold")
    shown = _verdicts_among(table)
    headings = [_HEADINGS.get(verdict, verdict) for verdict in shown]
    grid = new_table("implementation", *headings, "digits", "worst", *_time_headings(table))
    for standing in table:
        digits = [_figure(standing.median_digits), _figure(standing.worst_digits)]
        grid.add_row(
            _name(standing), *_counts(standing.counts, shown), *digits, *_times(standing, table)
        )
    print_table(console, grid)
    if scope := scope_of_times(table):
        say(console, scope, style="dim")


def _print_single_case(console: Console, table: list[Standing]) -> None:
    first = table[0].results[0]
    say(console, first.case, style="bold")
    if facts := [*filter(None, [condition_in_words(first)]), *first.properties]:
        say(console, ", ".join(facts))
    ran = [standing for standing in table if not standing.counts[Verdict.SKIPPED]]
    certified = any("certified_digits" in standing.results[0].metrics for standing in ran)
    headings = ["verdict", "digits", *(["certified"] if certified else []), "ratio"]
    grid = new_table("implementation", *headings, *_time_headings(table))
    for standing in ran:
        result = standing.results[0]
        figures = [_figure(result.digits)]
        if certified:
            figures.append(_figure(result.metrics.get("certified_digits")))
        figures.append(_ratio(result))
        verdict = Text(_HEADINGS.get(result.verdict, result.verdict), _STYLES[result.verdict])
        grid.add_row(_name(standing), verdict, *figures, *_times(standing, table))
    if ran:
        print_table(console, grid)
    skipped = (s.results[0] for s in table if s.counts[Verdict.SKIPPED])
    for reason, results in grouped(skipped, lambda r: r.cause).items():
        say(console, f"Skipped, {reason}: {_names(results)}.", style="dim")
    if len(ran) > 1 and (accurate := most_accurate(table)):
        say(console, f"Most accurate: {accurate.name} ({accurate.median_digits:.1f} digits).")
    if len(ran) > 1 and (fast := fastest_sound(table)):
        digits = "" if fast.median_digits is None else f", {fast.median_digits:.1f} digits"
        say(console, f"Fastest that passes: {fast.name} ({duration(fast.seconds)}{digits}).")


def _print_remarks(console: Console, table: list[Standing]) -> None:
    """Why a verdict is neither a plain pass nor a failure."""
    results = [result for standing in table for result in standing.results]
    passes = (r for r in results if r.verdict is Verdict.PASS and r.cause)
    for caveat, count in Counter(c for r in passes for c in r.cause.split("; ")).items():
        say(console, f"Pass{f' ({count} times)' if count > 1 else ''}: {caveat}.", style="dim")
    qualified = (r for r in results if r.verdict in (Verdict.KNOWN, Verdict.INCONCLUSIVE))
    for (verdict, cause), own in grouped(qualified, lambda r: (r.verdict, r.cause)).items():
        say(console, f"{verdict.capitalize()} ({_names(own)}): {cause}.", style="dim")
    _print_warnings(console, results)


def _print_warnings(console: Console, results: Sequence[Result]) -> None:
    for name, own in grouped(results, lambda r: r.implementation).items():
        if declined := [result for result in own if result.cause == NOT_IMPLEMENTED]:
            cases = counted(len(declined), "case")
            say(console, f"Skipped, {name} on {cases}: {declined[0].message}.", style="yellow")
    if greedy := [result for result in results if result.cores]:
        cores = max(result.cores or 0 for result in greedy)
        text = f"The thread limit did not hold, so these times used up to {cores} cores"
        say(console, f"{text}: {_names(greedy)}.", style="yellow")
    if spenders := [result for result in results if result.overwrites]:
        say(console, f"Overwrites its input: {_names(spenders)}.", style="yellow")
    if erratic := [result for result in results if not result.repeatable]:
        say(console, f"Repeated calls gave different answers: {_names(erratic)}.", style="yellow")


def _print_failures(console: Console, task: str, standing: Standing, *, is_finding: bool) -> None:
    found = causes(standing.results)
    if not found:
        return
    failures = sum(len(cause.results) for cause in found)
    tried = counted(len(standing.results) - standing.counts[Verdict.SKIPPED], "case")
    head, style = ("Finding: ", "bold yellow") if is_finding else ("", "bold red")
    say(console, f"{head}{standing.name} ({task}) failed {failures} of {tried}", style=style)
    for cause in found:
        example, where = cause.example, cause.where
        say(console, f"{counted(len(cause.results), 'case')} ({where}): {example.cause}", 2, "bold")
        say(console, f"{example.message.rstrip('.')}.", 4)
        if example.rerun:
            console.print(f"    {plain(example.rerun)}", style="cyan", soft_wrap=True)
    for advice in advice_on(task, standing.results):
        say(console, advice, 2, "yellow")
    console.print()


def _name(standing: Standing) -> Text:
    name = Text(plain(standing.name))
    return name if standing.claim == "stable" else name.append(f" ({plain(standing.claim)})", "dim")


def _names(results: Iterable[Result]) -> str:
    return ", ".join(dict.fromkeys(result.implementation for result in results))


def _figure(digits: float | None) -> str:
    return "-" if digits is None else f"{digits:.1f}"


def _ratio(result: Result) -> str:
    if result.worst_check is None:
        return "-"
    return "<0.01" if result.worst_check.ratio < 0.01 else f"{result.worst_check.ratio:.2g}"


def _time_headings(table: list[Standing]) -> list[str]:
    return ["time", "vs best"] if any(standing.seconds for standing in table) else []


def _times(standing: Standing, table: list[Standing]) -> list[str]:
    ratio = f"{standing.slowdown:.1f}x" if standing.slowdown else "-"
    return [duration(standing.seconds), ratio] if _time_headings(table) else []
