"""`matassay init`."""

from pathlib import Path
from typing import Any

import click

from .options import array_options


@click.command("init")
@click.argument("task", required=False)
@click.option(
    "--impl",
    "functions",
    multiple=True,
    metavar="MODULE:FUNC",
    help="A function for TASK that has no @matassay.implementation on it.",
)
@click.option("--requires", default="", metavar="TAG,...", help="What those functions require.")
@click.option("--claim", help="What those functions claim.")
@click.option("--package", metavar="NAME", help="Your import package, if it is not found.")
@click.option("--github", is_flag=True, help="Also write a GitHub Actions workflow.")
@array_options
def init_command(
    task: str | None, functions: tuple[str, ...], package: str | None, **how: Any
) -> None:
    """Set up pytest and asv for the package in this directory.

    It writes or extends [tool.matassay] in pyproject.toml, for each function that has
    @matassay.implementation, or those named by --impl. No other file is overwritten.
    """
    from .._integrations.init import initialize

    for line in initialize(Path.cwd(), task, functions, package, **how):
        click.echo(line)
