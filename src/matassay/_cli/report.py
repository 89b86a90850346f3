"""`matassay report`."""

from pathlib import Path

import click

from .options import details_option, plugin_option


@click.command("report")
@click.argument("results_path", metavar="RESULTS", type=Path)
@click.option(
    "-o",
    "--output",
    "outputs",
    multiple=True,
    type=Path,
    metavar="OUT",
    help="OUT.html for the report, OUT.csv for a spreadsheet. Repeat it for both.",
)
@plugin_option
@details_option
def report_command(results_path: Path, outputs: tuple[Path, ...], details: bool) -> None:
    """Turn a results file into an HTML report or CSV.

    With no output, print its summary.
    """
    from .._core.files import require_writable
    from .._discovery.plugins import load_installed
    from .._reporting.console import make_console
    from .._reporting.html import write_html
    from .._reporting.results import Results
    from .._reporting.spreadsheet import write_csv
    from .._reporting.terminal import print_summary

    results = Results.load(results_path)
    for path in outputs:
        require_writable(path, [results_path])
    # The advice on failures draws on the tasks' properties.
    load_installed()
    for path in outputs:
        (write_csv if path.suffix.lower() == ".csv" else write_html)(results, path)
        click.echo(f"Wrote {path}")
    if not outputs:
        print_summary(make_console(), results, details=details)
