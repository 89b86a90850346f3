"""`matassay export`."""

import shlex
from pathlib import Path
from typing import TYPE_CHECKING

import click

from .options import plugin_option

if TYPE_CHECKING:
    from .._inputs.export import Exported

format_option = click.option(
    "--format",
    type=click.Choice(["mtx", "npy", "csv"]),
    default="mtx",
    help="Matrix Market, NumPy or CSV files.  [default: mtx]",
)


@click.command("export")
@click.argument("case_id", metavar="ID")
@click.option(
    "-o", "--output", type=Path, required=True, metavar="DIR", help="The folder for the files."
)
@format_option
@plugin_option
def export_command(case_id: str, output: Path, format: str) -> int:
    """Write a case's arguments and reference as files, exactly.

    A failure's rerun command shows its ID. No file is replaced.
    """
    from .._discovery.suites import find_case
    from .._inputs.export import export_case

    plugins = click.get_current_context().meta["plugins"]
    words = [word for path in plugins for word in ("--plugin", path)]
    show_exported(export_case(find_case(case_id), output, format), *words)
    return 0


def show_exported(exported: "Exported", *words: str) -> None:
    """`words` complete the command that reads the files back."""
    for path, description in exported.files.items():
        click.echo(f"Wrote {path}: {description}")
    for remark in exported.remarks:
        click.echo(remark)
    if exported.selector:
        command = shlex.join(["matassay", "run", *exported.selector, *words])
        click.echo(f"To read the arguments back:\n  {command}")
