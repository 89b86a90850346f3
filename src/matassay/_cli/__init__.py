"""The `matassay` command. Subcommands import what they need when run, so `--help` is quick."""

import sys
import warnings
from typing import Any, NoReturn

import click

from .._core.errors import InputError, unknown
from .cache import cache_command
from .compare import compare_command
from .export import export_command
from .hunt import hunt_command
from .init import init_command
from .listing import list_command
from .papers import papers_command
from .report import report_command
from .run import run_command


class _Commands(click.Group):
    """Reports bad usage and bad input in one line, with exit status 2."""

    def main(self, *args: Any, **kwargs: Any) -> NoReturn:
        warnings.formatwarning = lambda message, *_, **__: f"warning: {message}\n"
        for stream in (sys.stdout, sys.stderr):
            if hasattr(stream, "reconfigure"):
                stream.reconfigure(errors="replace")
        try:
            sys.exit(super().main(*args, **{**kwargs, "standalone_mode": False}) or 0)
        except click.exceptions.NoArgsIsHelpError as error:
            click.echo(error.format_message())
            sys.exit(2)
        except click.Abort:
            click.echo("interrupted", err=True)
            sys.exit(130)
        except (click.ClickException, InputError) as error:
            text = error.format_message() if isinstance(error, click.ClickException) else str(error)
            click.echo(f"error: {' '.join(text.split())}", err=True)
            sys.exit(2)

    def invoke(self, ctx: click.Context) -> Any:
        status = super().invoke(ctx)
        # The others have run, but a gate must not pass while a plugin is missing from it.
        if not status and (broken := ctx.meta.get("broken plugins")):
            raise InputError(f"{' and '.join(broken)} failed to load")
        return status

    def resolve_command(self, ctx: click.Context, args: list[str]) -> Any:
        if args[0] not in self.commands and args[0][:1] != "-" and not ctx.resilient_parsing:
            raise unknown("command", args[0], self.commands)
        return super().resolve_command(ctx, args)


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="matassay")
def main() -> None:
    """Verify and benchmark matrix algorithms against high-precision references.

    Exit status: 0 if every claim was kept; 1 on a failure, an error or a regression; 2 on bad
    usage or input, or if nothing was judged.
    """


main.add_command(run_command)
main.add_command(hunt_command)
main.add_command(export_command)
main.add_command(list_command)
main.add_command(papers_command)
main.add_command(compare_command)
main.add_command(report_command)
main.add_command(init_command)
main.add_command(cache_command)
