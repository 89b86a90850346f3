"""`matassay papers`."""

import json
import math
from collections import Counter
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from .._core.errors import unknown
from .options import plugin_option

if TYPE_CHECKING:
    from rich.console import Console

    from .._core.figures import Printed, Recomputed

_STYLES = {
    "agrees": "green",
    "differs": "cyan",
    "misprint": "yellow",
    "unrebuildable": "dim",
    "disagrees": "bold red",
}
#: Of a longer array, only the entries that agree least are shown unless the figure is named.
_MOST_ROWS = 3


@click.command("papers")
@click.argument("wanted", nargs=-1, metavar="[FIGURE]...")
@click.option("--json", "json_path", type=Path, metavar="OUT", help="Write the figures as JSON.")
@plugin_option
def papers_command(wanted: tuple[str, ...], json_path: Path | None) -> int:
    """Recompute the papers' printed figures with our methods.

    A FIGURE is an id, or the start of one; naming it shows every entry. A figure is called a
    misprint only if the paper is shown to be at fault; otherwise it differs, for a stated cause.
    The exit status is 1 only if one disagrees, which means that our own value is in doubt.
    """
    from threadpoolctl import threadpool_limits

    from .._core.figures import figures, recompute
    from .._core.files import require_writable, write_output
    from .._discovery.plugins import load_installed
    from .._reporting.console import make_console, say

    load_installed()
    if json_path:
        require_writable(json_path)
    for start in wanted:
        if not any(id.startswith(start) for id in figures):
            raise unknown("figure", start, figures)
    console, done = make_console(), []
    with threadpool_limits(1):
        for figure in figures.values():
            if figure.id.startswith(wanted or ""):
                done.append(recompute(figure))
                _print_figure(console, done[-1], in_full=bool(wanted))
    if json_path:
        rows = ",\n".join(json.dumps(_to_row(result), allow_nan=False) for result in done)
        write_output(json_path, f'{{"figures": [\n{rows}\n]}}\n')
    counts = Counter(result.status for result in done)
    totals = ", ".join(f"{counts[status]} {status}" for status in _STYLES if counts[status])
    noun = "figure" if len(done) == 1 else "figures"
    say(console, f"{len(done)} {noun}: {totals}.", style="bold")
    return 1 if counts["disagrees"] else 0


def _print_figure(console: "Console", result: "Recomputed", *, in_full: bool) -> None:
    from .._reporting.console import new_table, say

    figure = result.figure
    say(console, f"{figure.id}: {_qualified_status(result)}", style=_STYLES[result.status])
    say(console, f"{figure.paper}, {figure.where}. {result.note}".strip(), 2)
    # A table for each source, so that only what the paper prints stands under "printed".
    for source in dict.fromkeys(value.source for value in result.values):
        values = [value for value in result.values if value.source == source]
        corrected = any(value.cause for value in values)
        table = new_table("", source, "computed", *(["correct"] if corrected else []))
        for value in values:
            for row in _rows(value, in_full):
                table.add_row(f"  {row[0]}", *row[1:])
        console.print(table)
    console.print()


def _qualified_status(result: "Recomputed") -> str:
    causes = ", ".join(cause for cause in result.causes if cause != result.status)
    status = result.status
    if causes:
        status += f" ({causes})" if status == "differs" else f", and differs ({causes})"
    return "; ".join([status, *result.caveats])


def _rows(value: "Printed", in_full: bool) -> list[list[str]]:
    import numpy as np

    columns = [value.printed, value.computed, *([] if value.correct is None else [value.correct])]
    arrays = [np.asarray(column) for column in columns]
    if len({array.shape for array in arrays}) > 1:
        return [[value.label, *(f"shape {array.shape}" for array in arrays)]]
    indices = list(np.ndindex(arrays[0].shape))
    shown = indices
    if not in_full:
        misfit = np.nan_to_num(value.misfit(value.printed), nan=np.inf)
        shown = sorted(sorted(indices, key=lambda index: -misfit[index])[:_MOST_ROWS])
    # Rounding a printed value would show a number that the paper does not have.
    digits = [15 if value.source == "printed" else 12, 12, 12]
    rows = []
    for index in shown:
        place = f"({','.join(str(i + 1) for i in index)})" if index else ""
        entries = (array.item(index) for array in arrays)
        rows.append([value.label + place, *map(_number, entries, digits)])
    hidden = len(indices) - len(shown)
    return rows + ([[f"and {hidden} more, no further off"]] if hidden else [])


def _number(value: Any, digits: int) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    number = complex(value)
    return f"{number:.6g}" if number.imag else f"{number.real:.{digits}g}"


def _to_row(result: "Recomputed") -> dict[str, Any]:
    import numpy as np

    def plain(value: Any) -> Any:
        if np.ndim(value):
            return [plain(item) for item in value]
        number = complex(value)
        return number.real if not number.imag and math.isfinite(number.real) else str(value)

    figure = result.figure
    values = [
        {"label": value.label, "printed": plain(value.printed), "computed": plain(value.computed)}
        | {"source": value.source, "status": value.status}
        | ({"correct": plain(value.correct), "cause": value.cause} if value.cause else {})
        for value in result.values
    ]
    return {
        "id": figure.id,
        "paper": figure.paper,
        "status": result.status,
        "causes": result.causes,
        "caveats": result.caveats,
        "where": figure.where,
        "note": result.note,
        "values": values,
    }
