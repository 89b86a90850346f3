"""`matassay compare`."""

from pathlib import Path

import click

from .._core.errors import InputError


@click.command("compare")
@click.argument("old")
@click.argument("new")
@click.option(
    "--factor",
    type=float,
    default=1.5,
    show_default=True,
    help="The slowdown that counts, if it also exceeds the measured spread.",
)
@click.option(
    "--markdown",
    "markdown_path",
    is_flag=False,
    flag_value="-",
    metavar="[OUT]",
    help="Write Markdown for a pull request to OUT, or print it.",
)
@click.option(
    "--config", type=Path, default="asv.conf.json", metavar="FILE", help="asv's configuration."
)
def compare_command(
    old: str, new: str, factor: float, markdown_path: str | None, config: Path
) -> int:
    """Exit 1 if NEW is worse than OLD.

    Both are results files, or both are commits that asv has results for. Worse means a worse
    verdict, lost accuracy, a vanished implementation or a slowdown. Exit 2 if evidence is missing.
    """
    from .._core.files import require_writable, write_output
    from .._reporting.compare.commits import compare_commits
    from .._reporting.compare.display import markdown, print_comparison
    from .._reporting.compare.runs import compare_runs
    from .._reporting.console import make_console
    from .._reporting.results import Results

    if not factor >= 1:
        raise InputError("--factor must be at least 1")
    if markdown_path not in (None, "-"):
        require_writable(Path(markdown_path or ""), [old, new])
    if any(Path(side).is_file() or side.endswith(".json") for side in (old, new)):
        before, after = Results.load(old), Results.load(new)
        if after.environment.get("unfinished"):
            raise InputError(f"{new} is from an unfinished run: finish it with --resume")
        comparison = compare_runs(before, after, factor)
        if before.environment.get("unfinished"):
            comparison.warnings.append("the old run is unfinished.")
    else:
        comparison = compare_commits(old, new, factor, config)
    if not (comparison.rows or comparison.regressions or comparison.gaps):
        raise InputError(f"nothing was compared: {old} and {new} have no results in common")
    if markdown_path == "-":
        click.echo(markdown(comparison), nl=False)
    else:
        print_comparison(make_console(), comparison)
        if markdown_path:
            write_output(markdown_path, markdown(comparison))
    return 1 if comparison.regressions else 2 if comparison.gaps else 0
