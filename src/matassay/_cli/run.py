"""`matassay run`."""

import gc
from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from .._core.errors import InputError
from .options import (
    POSITIVE_NUMBER,
    details_option,
    implementation_options,
    limit_options,
    plugin_option,
    selected,
    source_files,
)

if TYPE_CHECKING:
    from .._core.registry import Implementation
    from .._reporting.results import Results
    from .._running.plan import Job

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
@implementation_options
@click.option(
    "--suite", metavar="quick|full|stress|speed", help="Which cases to run.  [default: quick]"
)
@click.option(
    "--budget",
    type=POSITIVE_NUMBER,
    metavar="SECONDS",
    help="In the suite speed, a function climbs until a call would take longer.  [default: 0.25]",
)
@click.option("--family", "families", multiple=True, metavar="NAME", help="Only this family.")
@click.option("--case", "case_ids", multiple=True, metavar="ID", help="Only this case.")
@click.option(
    "--size", "sizes", multiple=True, type=_POSITIVE, metavar="N", help="Each family at order N."
)
@click.option(
    "--dtype",
    "dtypes",
    multiple=True,
    metavar="T",
    help="float32, complex128, bfloat16, ... or all.",
)
@click.option(
    "--accepts", multiple=True, metavar="several-right-sides", help="Pass a matrix for b too."
)
@click.option(
    "--input",
    "inputs",
    multiple=True,
    metavar="FILE...",
    help="Your own data: a file for each argument, or one that holds them all.",
)
@click.option(
    "--table",
    "hints",
    multiple=True,
    metavar="HINT,...",
    help="How to read text that is ambiguous: header, no-header, index, no-index, decimal-comma "
    "or decimal-point.",
)
@plugin_option
@click.option("--no-timing", is_flag=True, help="Verify only.")
@click.option("--digits", is_flag=True, help="Count correct digits at any order.")
@limit_options
@click.option(
    "--jobs",
    type=_POSITIVE,
    metavar="N",
    help="Verify N cases at a time.  [default: 1; for the whole catalogue, one for each core]",
)
@click.option("--scheduler", metavar="ADDRESS", help="Run on this Dask cluster.")
@click.option("--resume", is_flag=True, help="Carry on with the same command's unfinished run.")
@click.option("--thorough", is_flag=True, help="Repeat and time every case of the whole catalogue.")
@click.option(
    "--threads", type=_POSITIVE, default=1, metavar="N", help="BLAS threads.  [default: 1]"
)
@click.option(
    "--allow-peer-faults",
    is_flag=True,
    help="Show a fault of a built-in NumPy or SciPy routine as a finding, and do not fail for it.",
)
@click.option("--baseline", type=Path, metavar="FILE", help="Accept the failures in this file.")
@click.option("--update-baseline", is_flag=True, help="Record this run's failures there.")
@details_option
@click.option("--json", "json_path", type=Path, metavar="OUT", help="Write the results file.")
@click.option("--html", "html_path", type=Path, metavar="OUT", help="Write the HTML report.")
def run_command(
    tasks: tuple[str, ...],
    choices: tuple[str, ...],
    requires: tuple[str, ...],
    claim: str | None,
    library: tuple[str, ...],
    arrays: str | None,
    batched: bool,
    no_timing: bool,
    digits: bool,
    budget: float | None,
    timeout: float,
    memory: float | None,
    jobs: int | None,
    scheduler: str | None,
    resume: bool,
    thorough: bool,
    threads: int,
    allow_peer_faults: bool,
    baseline: Path | None,
    update_baseline: bool,
    details: bool,
    json_path: Path | None,
    html_path: Path | None,
    **which_cases: Any,
) -> int:
    """Verify implementations, then time those that pass.

    With nothing named, it judges the project of [tool.matassay] in pyproject.toml. Outside one, it
    surveys the whole catalogue, on a sample of the cases.
    """
    # Imports and the plan live as long as the process, so collecting among them only costs time.
    gc.disable()
    from .._core.files import require_writable
    from .._core.judging import peer_findings
    from .._reporting.console import make_console, say
    from .._reporting.terminal import print_summary
    from .._running.limits import usable_cores
    from .._running.plan import DEFAULT_BUDGET, SURVEY_STRIDE, Settings
    from .gate import Gate
    from .session import Session

    context = click.get_current_context()
    plugins, project = context.meta["plugins"], context.meta["project"]
    typed = {
        name
        for name in [*which_cases, "no_timing"]
        if context.get_parameter_source(name) is click.core.ParameterSource.COMMANDLINE
    }
    if typed & {"inputs", "case_ids"}:
        # The project's defaults choose among cases, and these options name theirs.
        which_cases |= {k: () for k in ("suite", "families", "dtypes") if k not in typed}
    gate = Gate(baseline, project, update=update_baseline)
    sources = [*which_cases["inputs"], *library, *source_files(choices)]
    for path in filter(None, [json_path, html_path]):
        require_writable(path, [*sources, *([str(gate.path)] if gate.path else [])])
    gate.require_room(sources)
    if json_path and html_path and json_path.resolve() == html_path.resolve():
        raise InputError("--json and --html name the same file")
    narrowed = bool(typed & {"families", "case_ids", "sizes", "inputs"})
    if update_baseline and narrowed and not baseline:
        raise InputError("the project's baseline is recorded on its whole suite, not on some cases")
    whole = not (tasks or choices or narrowed)
    is_project = bool(project and project.names_functions and not library)
    is_ladder = which_cases["suite"] == "speed" and not which_cases["case_ids"]
    if is_ladder and "no_timing" in typed:
        raise InputError("the suite speed climbs by its times, so it cannot go with --no-timing")
    if budget and not is_ladder:
        raise InputError("--budget is for --suite speed")
    # A project gets every case, as it does in pytest, with which it shares its baseline.
    survey = whole and not (thorough or is_ladder or is_project)
    tasks = tuple(dict.fromkeys(tasks or (c.partition("/")[0] for c in which_cases["case_ids"])))
    how = {"claim": claim, "library": library, "arrays": arrays, "batched": batched}
    chosen = selected(tasks, choices, requires, **how)
    plan, remarks = _plan(chosen, bool(tasks), SURVEY_STRIDE if survey else 0, **which_cases)
    settings = Settings(
        timing=not no_timing,
        timeout=timeout,
        jobs=jobs or (usable_cores() if whole else 1),
        threads=threads,
        memory=memory and memory * 1e9,
        scheduler=scheduler,
        survey=survey,
        digits=digits,
        remeasure=bool(json_path),
        remember=not is_ladder,
        budget=(budget or DEFAULT_BUDGET) if is_ladder else None,
    )
    session = Session(plan, settings, json_path, (tasks, choices, library, plugins, which_cases))
    if resume:
        remarks.append(session.resume())
    if survey:
        remarks.append(_survey_in_words(bool(library)))

    gc.freeze()
    gc.enable()
    console = make_console()
    for remark in remarks:
        say(console, remark)
    if remarks:
        console.print()
    results = session.run()
    if not results:
        lacking = "case" if chosen else "implementation"
        raise InputError(f"nothing was judged: no {lacking} matches these options")
    findings, notes = [], gate.remarks
    try:
        is_everything = whole and is_project and not (typed - {"no_timing"} or requires or batched)
        try:
            results = gate.passed(results, is_everything=is_everything, is_narrowed=narrowed)
        except InputError:
            session.finish(results)
            raise
        findings = peer_findings(results, chosen) if allow_peer_faults else []
        session.finish(results)
        if html_path:
            from .._reporting.html import write_html

            write_html(results, html_path)
            notes.append(f"The report is {html_path}.")
    finally:
        print_summary(console, results, findings, details=details, notes=notes)
    return _exit_status(results, len(findings))


def _survey_in_words(of_library: bool) -> str:
    subject = "every routine" if of_library else "the whole catalogue"
    fewer = " (fewer for stacks, further dtypes and JAX)" * of_library
    return (
        f"Surveying {subject}: it verifies a quarter of the cases of the covering families and all "
        f"others{fewer}, and repeats and times a sample. Name tasks, or pass --thorough, for all."
    )


def _plan(
    chosen: Sequence["Implementation"],
    tasks_named: bool,
    stride: int,
    suite: str | None,
    families: tuple[str, ...],
    case_ids: tuple[str, ...],
    sizes: tuple[int, ...],
    dtypes: tuple[str, ...],
    accepts: tuple[str, ...],
    inputs: tuple[str, ...],
    hints: tuple[str, ...],
) -> tuple[Sequence["Job"], list[str]]:
    from .._core.registry import as_names, dtype_names
    from .._discovery.selection import find_task
    from .._discovery.suites import find_case
    from .._running.plan import plan_cases, plan_suite

    dtypes = dtype_names(",".join(dtypes))
    if inputs:
        from .._inputs import pose_on_files

        if suite or families or case_ids or sizes:
            raise InputError("--input cannot go with --suite, --family, --case or --size")
        tasks = [find_task(name) for name in dict.fromkeys(i.task for i in chosen)]
        posed = pose_on_files(tasks, inputs, dtypes, as_names(",".join(hints)), insist=tasks_named)
        return plan_cases(chosen, posed.cases), posed.remarks
    if hints:
        raise InputError("--table says how to read the files of --input, and there are none")
    if case_ids:
        return plan_cases(chosen, map(find_case, dict.fromkeys(case_ids))), []
    names = as_names(",".join(families))
    if suite == "speed":
        from .._running.ladder import plan_ladders

        rungs = plan_ladders(chosen, names, sizes, dtypes)
        served = {i.key for rung in rungs for i in rung.rivals}
        left = ", ".join(f"{i.name} ({i.task})" for i in chosen if i.key not in served)
        return rungs, [f"No ladder meets the requirements of {left}."] * bool(left)
    thin = bool(stride) and any(i.library for i in chosen)
    return plan_suite(
        chosen, suite or "quick", names, sizes, dtypes, accepts, stride, thin=thin
    ), []


def _exit_status(results: "Results", findings: int) -> int:
    if len(results.failures) > findings:
        return 1
    if not (results.ok or findings):
        reason = Counter(result.cause for result in results).most_common(1)[0][0]
        raise InputError(f"nothing was judged: {reason}")
    return 0
