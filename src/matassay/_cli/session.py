"""A run under the command line: it shows its progress, and keeps its results if it is stopped."""

import signal
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from itertools import chain
from pathlib import Path
from time import monotonic
from typing import Any

import click

from .._core.cache import cache_root, fingerprint
from .._core.errors import InputError
from .._core.files import is_stream
from .._reporting.console import counted
from .._reporting.results import Results
from .._running.checkpoint import Checkpoint
from .._running.collector import Collector
from .._running.environment import describe_environment, describe_ladders
from .._running.plan import Job, Settings
from .._running.runner import Progress, execute


class Session:
    def __init__(
        self, plan: Sequence[Job], settings: Settings, output: Path | None, command: Any
    ) -> None:
        """Without an output file, `command` names the place in the cache that stands in."""
        self._plan, self._settings, self._output = plan, settings, output
        name = fingerprint((str(Path.cwd()), command))
        self._spare = cache_root() / "unfinished" / f"{name}.json"
        self._in_cache = not output or is_stream(output)
        limits = {"timeout": settings.timeout, "memory": settings.memory}
        rivals = {id(job.rivals): job.rivals for job in plan}.values()
        environment = describe_environment(settings.threads, chain.from_iterable(rivals))
        environment |= {name: value for name, value in limits.items() if value and value < 1e300}
        environment |= describe_ladders(plan, settings)
        environment |= {"digits": True} if settings.digits else {}
        path = output if output and not self._in_cache else self._spare
        self._checkpoint = Checkpoint(path, environment, plan)
        self._collector = Collector()

    def resume(self) -> str:
        """Take up the stored results, and say how that went."""
        if not self._checkpoint.path.is_file():
            return "There is nothing to resume, so the run starts from the beginning."
        try:
            self._collector, outdated = self._checkpoint.resume()
        except InputError:
            if not self._in_cache:
                raise
            return "The unfinished run in the cache is damaged, so it starts from the beginning."
        remark = f"Resuming with {counted(len(self._collector.done), 'result')}."
        if outdated:
            remark += f" {outdated} more no longer hold: their code, input or settings changed."
        return remark

    def run(self) -> Results:
        checkpoint, collector = self._checkpoint, self._collector
        try:
            with _stopping_as_interrupt(), _progress_bar() as draw:

                def observe(progress: Progress) -> None:
                    draw(progress)
                    checkpoint.update(collector, progress)

                results = execute(self._plan, self._settings, collector, observe)
        except (KeyboardInterrupt, InputError):
            self._keep_what_is_finished()
            raise
        return Results(results, checkpoint.describe(collector))

    def finish(self, results: Results) -> None:
        try:
            if self._output and self._in_cache:
                results.save(self._output)
            if aside := self._checkpoint.finish(results, keep=not self._in_cache):
                click.echo(
                    f"The stored results that this run does not cover are in {aside}.", err=True
                )
        except InputError as error:
            # The disk has filled, or the folder has gone, since the run began.
            with suppress(OSError, InputError):
                self._spare.parent.mkdir(parents=True, exist_ok=True)
                results.save(self._spare)
                error = InputError(f"{error}; the results are in {self._spare}")
            raise error from None

    def _keep_what_is_finished(self) -> None:
        checkpoint = self._checkpoint
        handler = signal.signal(signal.SIGINT, signal.SIG_IGN)
        try:
            saved = checkpoint.save(self._collector)
        finally:
            signal.signal(signal.SIGINT, handler)
        if saved:
            kept = counted(len(self._collector.results()), "result")
            text = f"Kept {kept} in {checkpoint.path}. Add --resume to the command to carry on."
            click.echo(text, err=True)
        if saved and checkpoint.previous and not self._in_cache:
            click.echo(f"The file that was there is now {checkpoint.previous}.", err=True)


@contextmanager
def _stopping_as_interrupt() -> Iterator[None]:
    """A plain `kill` or a closed terminal acts as Ctrl-C does, unless it is to be ignored."""
    numbers = [getattr(signal, name) for name in ("SIGTERM", "SIGHUP") if hasattr(signal, name)]
    numbers = [number for number in numbers if signal.getsignal(number) is signal.SIG_DFL]
    for number in numbers:
        signal.signal(number, signal.default_int_handler)
    try:
        yield
    finally:
        for number in numbers:
            signal.signal(number, signal.SIG_DFL)


@contextmanager
def _progress_bar() -> Iterator[Callable[[Progress], None]]:
    """Drawn between steps and not by a thread, which would disturb the timings."""
    import rich.console
    import rich.markup
    import rich.progress

    console = rich.console.Console(stderr=True)
    bar = rich.progress.Progress(
        console=console,
        auto_refresh=False,
        transient=True,
        disable=not console.is_terminal,
        redirect_stdout=False,
        redirect_stderr=False,
    )
    row, drawn = bar.add_task("verifying", total=None), 0.0

    def draw(progress: Progress) -> None:
        nonlocal drawn
        if monotonic() - drawn > 0.1:
            description = rich.markup.escape(f"{progress.phase} {progress.task}")
            bar.update(row, completed=progress.done, total=progress.total, description=description)
            bar.refresh()
            drawn = monotonic()

    with bar:
        yield draw
