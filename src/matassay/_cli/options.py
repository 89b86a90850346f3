"""Options that several subcommands share."""

import click


def _load_plugins(ctx: click.Context, param: click.Parameter, paths: tuple[str, ...]) -> None:
    if paths:
        from .._plugins import load_installed, load_module

        load_installed()
        for path in paths:
            load_module(path)
    ctx.meta["plugins"] = paths


plugin_option = click.option(
    "--plugin",
    multiple=True,
    metavar="FILE.py",
    expose_value=False,
    callback=_load_plugins,
    help="Import a file or module that registers implementations, families or tasks.",
)
