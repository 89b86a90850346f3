"""`matassay hunt`."""

import re
from itertools import count
from pathlib import Path
from time import monotonic
from typing import TYPE_CHECKING

import click

from .._core.errors import InputError
from .export import format_option, show_exported
from .options import (
    POSITIVE_NUMBER,
    implementation_options,
    limit_options,
    plugin_option,
    selected,
    source_files,
)

if TYPE_CHECKING:
    from rich.console import Console

    from .._hunt import Hunt


@click.command("hunt")
@click.argument("task_name", metavar="TASK")
@implementation_options
@click.option(
    "--budget",
    type=POSITIVE_NUMBER,
    default=60.0,
    metavar="SECONDS",
    help="How long to search, shared among the implementations.  [default: 60]",
)
@click.option("--seed", type=click.IntRange(min=0), default=0, metavar="N", help="[default: 0]")
@click.option("--family", "families", multiple=True, metavar="NAME", help="Draw from this only.")
@click.option("--no-families", is_flag=True, help="Start from random dense inputs alone.")
@click.option(
    "--dtype",
    "dtypes",
    multiple=True,
    metavar="T",
    help="float32, complex128, bfloat16, ..., or all.",
)
@click.option(
    "--accepts", multiple=True, metavar="several-right-sides", help="Pass a matrix for b too."
)
@limit_options
@plugin_option
@click.option(
    "-o",
    "--output",
    type=Path,
    metavar="TEST.py",
    help="Where to write the test of a find.  [default: test_hunted_TASK.py]",
)
@click.option(
    "--export", "folder", type=Path, metavar="DIR", help="Also write a find's input as files."
)
@format_option
def hunt_command(
    task_name: str,
    choices: tuple[str, ...],
    requires: tuple[str, ...],
    claim: str | None,
    library: tuple[str, ...],
    arrays: str | None,
    batched: bool,
    budget: float,
    seed: int,
    families: tuple[str, ...],
    no_families: bool,
    dtypes: tuple[str, ...],
    accepts: tuple[str, ...],
    timeout: float,
    memory: float | None,
    output: Path | None,
    folder: Path | None,
    format: str,
) -> int:
    """Search for an input that breaks an implementation.

    A find is confirmed against the reference, shrunk, and written as a pytest file.
    """
    from .._core.files import write_output
    from .._core.registry import as_names, dtype_names, requested
    from .._discovery.selection import find_task
    from .._hunt import Hunt
    from .._hunt.written_test import pytest_source
    from .._reporting.console import make_console, say
    from .._running.limits import Limits
    from .._running.threads import limited

    if families and no_families:
        raise InputError("--family contradicts --no-families")
    how = {"claim": claim, "library": library, "arrays": arrays, "batched": batched}
    chosen, task = selected([task_name], choices, requires, **how), find_task(task_name)
    if no_families and not (task.axes and all(task.axes)):
        raise InputError(f"--no-families leaves no input: only families can pose {task_name}")
    if not chosen:
        raise InputError(f"{task_name} has no implementation: name one with --impl")
    output = output or _unused_name(task_name)
    _require_replaceable(output, source_files(choices))
    if folder:
        _require_empty(folder)
    limits = Limits(timeout, memory and memory * 1e9).on_this_machine()
    names = None if no_families else as_names(",".join(families))
    types, extras = dtype_names(",".join(dtypes)), requested(",".join(accepts))
    hunts = [
        Hunt(task, i, limits, seed=seed, dtypes=types, families=names, accepts=extras)
        for i in chosen
    ]
    console = make_console()
    try:
        with limited(1, in_children=True):
            for hunt in hunts:
                start = monotonic()
                try:
                    hunt.run(budget / len(hunts))
                finally:
                    _report(console, hunt, monotonic() - start)
    finally:
        # Ctrl-C must not cost what was found.
        if finds := [(hunt.probe.implementation, hunt.find) for hunt in hunts if hunt.find]:
            write_output(output, pytest_source(task, finds, output.parent))
            say(console, f"Wrote {output}")
            if folder:
                _export_finds(hunts, folder, format)
    if not finds and not any(hunt.probe.worst for hunt in hunts):
        raise InputError("nothing was judged: no input was found for which it promises anything")
    return 1 if finds else 0


def _unused_name(task: str) -> Path:
    stem = "test_hunted_" + "".join(letter if letter.isalnum() else "_" for letter in task)
    names = (Path(f"{stem}_{k}.py" if k > 1 else f"{stem}.py") for k in count(1))
    return next(name for name in names if not name.exists())


def _require_replaceable(output: Path, sources: list[str]) -> None:
    from .._core.files import require_writable
    from .._hunt.written_test import FIRST_LINE

    require_writable(output, sources)
    text = output.read_text(errors="replace") if output.is_file() else ""
    if text and not text.startswith(FIRST_LINE):
        raise InputError(f"cannot write {output}: it exists, and hunt did not write it")


def _require_empty(folder: Path) -> None:
    """Which files a find needs is not known before the search."""
    from .._inputs.export import make_folder

    make_folder(folder)
    if any(folder.iterdir()):
        raise InputError(f"cannot export to {folder}: it is not empty")


def _export_finds(hunts: list["Hunt"], folder: Path, format: str) -> None:
    """Of several implementations, each gets a folder."""
    from .._inputs.export import export_case

    for hunt in hunts:
        if hunt.find:
            implementation = hunt.probe.implementation
            own = re.sub(r"[^\w-]", "_", implementation.name) if hunts[1:] else ""
            exported = export_case(hunt.find.point.case, folder / own, format)
            show_exported(exported, *implementation.selector)


def _report(console: "Console", hunt: "Hunt", seconds: float) -> None:
    from .._core.cases import is_array
    from .._hunt.written_test import assignments
    from .._reporting.advice import shared_hints
    from .._reporting.console import counted, say
    from .._reporting.standings import condition_in_words

    probe, find = hunt.probe, hunt.find
    subject = f"{probe.implementation.name} ({probe.task.name})"
    effort = f"{counted(probe.tried, 'input')} tried in {seconds:.0f} s"
    if find:
        arrays = filter(is_array, find.point.case.args)
        size = ", ".join(" x ".join(map(str, array.shape)) for array in arrays) or find.result.size
        say(console, f"{subject} breaks: {find.result.cause}. {effort}.", style="bold red")
        say(console, f"{find.result.message.rstrip('.')}.", 2)
        for hint in shared_hints([find.result]):
            say(console, hint, 2, "yellow")
        facts = filter(
            None, [find.result.dtype, find.point.layout, condition_in_words(find.result)]
        )
        say(console, f"The input, of size {size} ({', '.join(facts)}):", 2)
        shown = find.point.is_small or not find.point.is_literal
        for line in assignments(find.point) if shown else ["(see the test)"]:
            console.print(f"    {line}", soft_wrap=True)
    elif probe.worst and (check := probe.worst.result.worst_check):
        say(console, f"{subject}: no failure in {effort}.", style="bold green")
        ratio = f"{check.ratio:.3g} ({check.name}; the limit is {check.threshold:g})"
        say(console, f"The worst ratio was {ratio}, at order {probe.worst.result.size}.", 2)
    else:
        say(console, f"{subject}: nothing could be judged; {effort}.", style="yellow")
    if hunt.unconfirmed:
        alarms = counted(hunt.unconfirmed, "alarm")
        say(
            console, f"Set aside {alarms} that a fresh process or the reference did not confirm.", 2
        )
    if probe.too_slow:
        say(console, f"Gave up on {counted(probe.too_slow, 'input')} that took too long.", 2)
    console.print()
