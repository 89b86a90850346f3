"""Options that several subcommands share."""

import click

from .._errors import InputError, NameClash


def _load_plugins(ctx: click.Context, param: click.Parameter, paths: tuple[str, ...]) -> None:
    ctx.meta["plugins"], ctx.meta["broken plugins"] = [], []
    for path in paths:
        from .._plugins import load_guest, load_installed

        load_installed()
        try:
            load_guest(path)
            ctx.meta["plugins"].append(path)
        except NameClash:
            raise
        except InputError as error:
            click.echo(f"warning: {error}", err=True)
            ctx.meta["broken plugins"].append(path)


plugin_option = click.option(
    "--plugin",
    multiple=True,
    metavar="FILE.py",
    expose_value=False,
    callback=_load_plugins,
    help="Import a file or module that registers implementations, families or tasks.",
)
