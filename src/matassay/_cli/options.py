"""Options that several subcommands share."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import click

from .._core.errors import InputError, NameClash

if TYPE_CHECKING:
    from .._core.registry import Implementation


class _PositiveNumber(click.FloatRange):
    def convert(self, value: Any, param: Any, ctx: Any) -> Any:
        number = super().convert(value, param, ctx)
        # NaN slips through every comparison.
        return number if number > 0 else self.fail(f"{value} is not a number.", param, ctx)


_SETTINGS, _LISTS = (
    ("suite", "timeout", "memory", "jobs", "threads"),
    ("dtypes", "accepts", "families"),
)
POSITIVE_NUMBER = _PositiveNumber(min=0, min_open=True)


def _together(*options: Callable[[Any], Any]) -> Callable[[Any], Any]:
    def add(command: Any) -> Any:
        for option in reversed(options):
            command = option(command)
        return command

    return add


def _read_project(ctx: click.Context, param: click.Parameter, is_off: bool) -> None:
    """Its settings become the defaults of the other options."""
    from .._discovery.project import find_project

    ctx.meta["project"] = project = None if is_off or ctx.resilient_parsing else find_project()
    if project:
        defaults = {k: project.settings[k] for k in _SETTINGS if k in project.settings}
        defaults |= {k: project.listed(k) for k in _LISTS if k in project.settings}
        ctx.default_map = defaults | {"no_timing": not project.settings.get("timing", True)}


array_options = _together(
    click.option(
        "--library",
        multiple=True,
        metavar="numpy|scipy|torch|jax|MODULE|PATH",
        help="Run this library's routines. PATH is a BLAS or LAPACK. Repeat it to compare.",
    ),
    click.option(
        "--arrays",
        metavar="torch[:DEVICE]|jax|MODULE",
        help="Hand the function this library's arrays.",
    ),
    click.option("--batched", is_flag=True, help="The function takes stacks of matrices."),
)
implementation_options = _together(
    click.option(
        "--impl",
        "choices",
        multiple=True,
        metavar="NAME|FILE.py:FUNC|MODULE:FUNC",
        help="Only this implementation. Repeat it for several.",
    ),
    click.option(
        "--requires",
        multiple=True,
        metavar="TAG,...",
        help="Skip inputs that lack these: properties, or bounds such as order=3.",
    ),
    click.option(
        "--claim", help="Judge by this claim, such as stable, squared, relative or refined."
    ),
    array_options,
    click.option(
        "--no-project",
        is_flag=True,
        is_eager=True,
        expose_value=False,
        callback=_read_project,
        help="Pass over [tool.matassay] in pyproject.toml.",
    ),
)
limit_options = _together(
    click.option(
        "--timeout",
        type=POSITIVE_NUMBER,
        default=120.0,
        metavar="S",
        help="Seconds allowed for one call.  [default: 120]",
    ),
    click.option(
        "--memory",
        type=POSITIVE_NUMBER,
        metavar="GB",
        help="Memory allowed for one call.  [default: half the machine's, shared among the jobs]",
    ),
)


def selected(
    tasks: Sequence[str], choices: Sequence[str], requires: Sequence[str], **how: Any
) -> list["Implementation"]:
    """A rerun needs the same plugins: they may have brought the task or the family."""
    from .._discovery.selection import select

    project = click.get_current_context().meta["project"]
    chosen = select(tasks, choices, requires=",".join(requires), project=project, **how)
    if project and not chosen:
        raise InputError(
            f"the project in {project.root} has no function{' for ' * bool(tasks)}"
            f"{' or '.join(tasks)}; --no-project runs the catalogue"
        )
    if not (plugins := click.get_current_context().meta["plugins"]):
        return chosen
    words = tuple(word for path in plugins for word in ("--plugin", path))
    return [
        replace(i, selector=words + i.selector[2 * (i.selector[0] == "--plugin") :]) for i in chosen
    ]


def source_files(choices: Sequence[str]) -> list[str]:
    """What `--impl` and `--plugin` name, which no output may overwrite."""
    plugins = click.get_current_context().meta["plugins"]
    return [*plugins, *(choice.rpartition(":")[0] for choice in choices)]


def _load_plugins(ctx: click.Context, param: click.Parameter, paths: tuple[str, ...]) -> None:
    ctx.meta["plugins"], ctx.meta["broken plugins"] = [], []
    for path in paths:
        from .._discovery.plugins import load_guest, load_installed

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
details_option = click.option(
    "--details", is_flag=True, help="Show each task's table, however many tasks there are."
)
