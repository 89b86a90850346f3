"""`matassay run`."""

import gc
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from .._errors import InputError
from .options import plugin_option

if TYPE_CHECKING:
    from .._registry import Implementation
    from .._results import Results
    from .._runner import Progress, Trial

_POSITIVE = click.IntRange(min=1)


class _RunCommand(click.Command):
    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        """Let ``--input`` take every word up to the next option, which Click does not offer."""
        spelled_out, listing = [], False
        for previous, word in zip(["", *args], args, strict=False):
            if word.startswith("-"):
                listing = word.partition("=")[0] == "--input"
            elif listing and previous != "--input":
                spelled_out.append("--input")
            spelled_out.append(word)
        return super().parse_args(ctx, spelled_out)


@click.command("run", cls=_RunCommand)
@click.argument("tasks", nargs=-1, metavar="[TASK]...")
@click.option(
    "--impl",
    "choices",
    multiple=True,
    metavar="NAME|FILE.py:FUNC|MODULE:FUNC",
    help="Run only this implementation. Repeat it to compare several.",
)
@click.option("--requires", multiple=True, metavar="TAG,...", help="Skip cases that lack these.")
@click.option("--claim", help="Judge by this claim, such as stable, squared, relative or refined.")
@click.option("--suite", metavar="quick|full|stress", help="Which cases to run.  [default: quick]")
@click.option("--family", "families", multiple=True, metavar="NAME", help="Only this family.")
@click.option("--case", "case_ids", multiple=True, metavar="ID", help="Only this case.")
@click.option(
    "--size", "sizes", multiple=True, type=_POSITIVE, metavar="N", help="Each family at order N."
)
@click.option("--dtype", "dtypes", multiple=True, metavar="T", help="float32, complex128, ...")
@click.option(
    "--input",
    "inputs",
    multiple=True,
    metavar="FILE...",
    help="Your own data: a file for each argument, or one that holds them all.",
)
@plugin_option
@click.option("--no-timing", is_flag=True, help="Verify only.")
@click.option(
    "--timeout",
    type=click.FloatRange(min=0, min_open=True),
    default=120.0,
    metavar="S",
    help="Seconds allowed for one call.  [default: 120]",
)
@click.option("--jobs", type=_POSITIVE, default=1, metavar="N", help="Verify in N processes.")
@click.option(
    "--threads", type=_POSITIVE, default=1, metavar="N", help="BLAS threads.  [default: 1]"
)
@click.option("--json", "json_path", type=Path, metavar="OUT", help="Write the results file.")
@click.option("--html", "html_path", type=Path, metavar="OUT", help="Write the HTML report.")
def run_command(
    tasks: tuple[str, ...],
    choices: tuple[str, ...],
    requires: tuple[str, ...],
    claim: str | None,
    no_timing: bool,
    timeout: float,
    jobs: int,
    threads: int,
    json_path: Path | None,
    html_path: Path | None,
    **which_cases: Any,
) -> int:
    """Verify implementations, then time those that pass."""
    # Imports and cases live as long as the process, so collecting among them only costs time.
    gc.disable()
    from .._environment import describe_environment
    from .._files import require_writable
    from .._results import Results
    from .._runner import Settings, execute
    from .._selection import select
    from .._terminal import make_console, print_summary, say

    for path in filter(None, [json_path, html_path]):
        require_writable(path, [*which_cases["inputs"], *(c.rpartition(":")[0] for c in choices)])
    tasks = tuple(dict.fromkeys(tasks or (c.partition("/")[0] for c in which_cases["case_ids"])))
    chosen = select(tasks, choices, requires=",".join(requires), claim=claim)
    plugins = [
        word for p in click.get_current_context().meta["plugins"] for word in ("--plugin", p)
    ]
    chosen = [replace(i, selector=_with_plugins(plugins, i.selector)) for i in chosen]
    trials, remarks = _plan(chosen, bool(tasks), **which_cases)
    if not trials:
        lacking = "case" if chosen else "implementation"
        raise InputError(f"nothing was judged: no {lacking} matches these options")

    gc.freeze()
    gc.enable()
    console = make_console()
    for remark in remarks:
        say(console, remark)
    if remarks:
        console.print()
    settings = Settings(not no_timing, timeout, jobs, threads)
    with _progress_bar(len(trials) * (1 if no_timing else 2)) as progress:
        results = Results(execute(trials, settings, progress), describe_environment(threads))
    try:
        if json_path:
            results.save(json_path)
        if html_path:
            from .._report import write_html

            write_html(results, html_path)
    finally:
        print_summary(console, results)
    return _exit_status(results)


def _with_plugins(plugins: list[str], selector: tuple[str, ...]) -> tuple[str, ...]:
    """A rerun needs the same plugins: they may have brought the task or the family."""
    own = selector[2:] if plugins and selector[0] == "--plugin" else selector
    return (*plugins, *own)


def _plan(
    chosen: Sequence["Implementation"],
    tasks_named: bool,
    suite: str | None,
    families: tuple[str, ...],
    case_ids: tuple[str, ...],
    sizes: tuple[int, ...],
    dtypes: tuple[str, ...],
    inputs: tuple[str, ...],
) -> tuple[list["Trial"], list[str]]:
    from .._cases import find_case
    from .._planning import plan_cases, plan_suite
    from .._registry import as_names, dtype_names
    from .._selection import find_task

    dtypes = dtype_names(",".join(dtypes))
    if inputs:
        from .._inputs import pose_on_files

        if suite or families or case_ids or sizes:
            raise InputError("--input cannot go with --suite, --family, --case or --size")
        tasks = [find_task(name) for name in dict.fromkeys(i.task for i in chosen)]
        posed = pose_on_files(tasks, inputs, dtypes, insist=tasks_named)
        return plan_cases(chosen, posed.cases), posed.remarks
    if case_ids:
        return plan_cases(chosen, map(find_case, dict.fromkeys(case_ids))), []
    return plan_suite(chosen, suite or "quick", as_names(",".join(families)), sizes, dtypes), []


@contextmanager
def _progress_bar(total: int) -> Iterator["Progress"]:
    """Drawn between steps and not by a thread, which would disturb the timings."""
    from time import monotonic

    from rich.console import Console
    from rich.markup import escape
    from rich.progress import Progress

    console = Console(stderr=True)
    bar = Progress(
        console=console,
        auto_refresh=False,
        transient=True,
        disable=not console.is_terminal,
        redirect_stdout=False,
        redirect_stderr=False,
    )
    row, drawn = bar.add_task("verifying", total=total), 0.0

    def advance(phase: str, task: str) -> None:
        nonlocal drawn
        bar.update(row, advance=1, description=escape(f"{phase} {task}"))
        if monotonic() - drawn > 0.1:
            bar.refresh()
            drawn = monotonic()

    with bar:
        yield advance


def _exit_status(results: "Results") -> int:
    if results.failures:
        return 1
    if not results.ok:
        reason = Counter(result.cause for result in results).most_common(1)[0][0]
        raise InputError(f"nothing was judged: {reason}")
    return 0
