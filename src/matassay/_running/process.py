"""A child process that is held to limits, and that never outlives its parent."""

import faulthandler
import gc
import multiprocessing
import os
import pickle
import signal
import subprocess
import tempfile
from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import count
from pathlib import Path
from time import monotonic
from typing import Any

import cloudpickle

from .._core.errors import InputError, one_line
from .._core.outcomes import Lost
from .limits import Limits, holds_more_than
from .parcel import Parcel

#: A generator function whose first argument is the process's state.
Step = Callable[..., Iterator[Any]]

_POLL = 0.05
#: Of what a call prints, this many bytes are kept, and that many characters shown.
_MOST_KEPT, _MOST_SHOWN = 1 << 20, 400
#: In memory shared with the parent: the calls begun (-1 until the child is up), and whether one
#: is running. A message for each call would disturb its time.
_calls: Any = [0, False]
#: In a child, the file that takes its output.
_stderr: int | None = None
_children: set["Process"] = set()
#: The pipes whose closing someone waits for. A forked process must not keep them open.
_pipes: set[Any] = set()


def _disown() -> None:
    _children.clear()
    while _pipes:
        _pipes.pop().close()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_disown)


def begin_call() -> None:
    """Start the time limit anew. It runs until the step next yields."""
    _calls[:] = _calls[0] + 1, True
    if _stderr is not None and os.fstat(_stderr).st_size:
        os.ftruncate(_stderr, 0)


class Died(Exception):
    """The process was lost, during a call or between calls."""

    def __init__(self, lost: Lost, *, in_call: bool) -> None:
        self.lost, self.in_call = lost, in_call


class Process:
    """Runs steps on ``make_state(content)``. It starts when needed, and again after a loss.

    It is forked, unless `content` comes in a `Parcel`.
    """

    def __init__(self, make_state: Callable[[Any], Any], content: Any, limits: Limits) -> None:
        if getattr(multiprocessing.current_process(), "_inheriting", False):
            # A spawned child is running its parent's unguarded script. The parent will say so.
            os._exit(1)
        self._make_state, self._content, self._limits = make_state, content, limits
        self._child: Any = None
        self._watchdog: Any = None
        self.connection: Any = None
        self._busy = False
        self._stderr: Any = None

    def run(self, step: Step, *args: Any) -> Iterator[Any]:
        self.submit(step, *args)
        return self.results()

    def submit(self, step: Step, *args: Any) -> None:
        if self._child and (self._busy or not self._child.is_alive()):
            self.close()
        if not self._child:
            self._start()
        self._busy = True
        with suppress(OSError):
            self.connection.send_bytes(cloudpickle.dumps((step, args)))

    @property
    def is_ready(self) -> bool:
        """Whether `results` has something to yield or to raise at once."""
        return self.connection.poll() or not self._child.is_alive()

    def results(self) -> Iterator[Any]:
        """What the step yields, as it comes. Raises `Died`, after all that came before the loss."""
        watch, lost = self._watch(), None
        while True:
            try:
                if self.connection.poll(0 if lost else _POLL):
                    kind, value = pickle.loads(self.connection.recv_bytes())
                elif lost:
                    break
                else:
                    kind = None
            except (EOFError, OSError):
                self._child.join(1)
                break
            if kind == "yielded":
                yield value
            elif kind == "broke":
                lost = Lost("crashed", f"broke its process ({value})")
                break
            elif kind == "ended":
                self._busy, memory = False, self._limits.memory
                # What one call leaked must not count against the next.
                if lost or (memory and holds_more_than(self._child.pid, memory / 2)):
                    self.close()
                if value:
                    raise value
                return
            if not lost and (lost := next(watch)):
                self.kill()
        lost = lost or self._crash()
        self.close()
        if self._calls[0] < 0:
            raise InputError(
                "a worker process could not start. It imports the main script again, so a script "
                'must call matassay under `if __name__ == "__main__":`'
            )
        raise Died(lost, in_call=bool(self._calls[1]))

    def kill(self) -> None:
        """End it and all that it started. Another thread may call this."""
        with suppress(OSError, AttributeError):
            os.killpg(self._watchdog.pid, signal.SIGKILL)
        with suppress(AttributeError):
            self._child.kill()

    def close(self) -> None:
        if self._child:
            self.connection.close()
            # If it is idle, it now ends its own children, and leaves no orphans.
            self._child.join(0 if self._busy else 1)
            self.kill()
            self._child.join()
            _pipes.discard(self.connection)
            if self._watchdog:
                _pipes.discard(self._watchdog.stdin)
                self._watchdog.communicate()
            if self._stderr:
                self._stderr.close()
                Path(self._stderr.name).unlink(missing_ok=True)
            _children.discard(self)
            self._child = self._watchdog = None

    def _start(self) -> None:
        method = "spawn" if isinstance(self._content, Parcel) else "fork"
        context: Any = multiprocessing.get_context(method)
        self._calls, self._watchdog = context.RawArray("q", [-1, False]), _start_watchdog()
        self.connection, theirs = context.Pipe()
        _pipes.add(self.connection)
        group = self._watchdog and self._watchdog.pid
        self._stderr = None
        with suppress(OSError):
            self._stderr = tempfile.NamedTemporaryFile(delete=False, buffering=0)  # noqa: SIM115
        path = self._stderr and self._stderr.name
        arguments = (theirs, self._calls, group, path, self._make_state, self._content)
        child = context.Process(target=_serve, args=arguments)
        # A child that dies as it starts may not have read its arguments.
        with suppress(BrokenPipeError), theirs:
            child.start()
        self._child = child
        _children.add(self)

    def _watch(self) -> Iterator[Lost | None]:
        seconds, memory = self._limits.seconds, self._limits.memory
        calls, since, looked = None, 0.0, monotonic()
        for look in count(1):
            while monotonic() < looked + _POLL:
                yield None
            looked = monotonic()
            if not self._child.is_alive():
                yield self._crash()
            if not self._calls[1] or self._calls[0] != calls:
                calls, since = self._calls[0], looked
            elif seconds and looked - since > seconds:
                yield Lost("timed out", f"timed out after {seconds:g} s")
            if self._stderr and os.fstat(self._stderr.fileno()).st_size > _MOST_KEPT:
                self._stderr.truncate(0)
            if memory and holds_more_than(self._child.pid, memory, with_children=look % 10 == 0):
                yield Lost("out of memory", f"took more than {memory / 1e9:.3g} GB of memory")

    def _crash(self) -> Lost:
        code = self._child.exitcode or 0
        how = signal.strsignal(-code) if code < 0 else f"exit status {code}"
        return Lost("crashed", f"crashed the Python process ({how}){self._last_words()}")

    def _last_words(self) -> str:
        if not self._stderr:
            return ""
        self._stderr.seek(max(0, self._stderr.seek(0, os.SEEK_END) - 4 * _MOST_SHOWN))
        text = " ".join(self._stderr.read().decode(errors="replace").split())
        text = text if len(text) <= _MOST_SHOWN else "..." + text[-_MOST_SHOWN:]
        return f", after writing: {text}" if text else ""


def _start_watchdog() -> Any:
    """The leader of a new process group, which kills the group when this process is gone.

    The child joins that group, and so does whatever it starts. It cannot keep the watch itself:
    compiled code may never give the interpreter back.
    """
    if os.name != "posix":
        return None
    watchdog = subprocess.Popen(
        ["/bin/sh", "-c", "read _; kill -s KILL 0"],
        stdin=subprocess.PIPE,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        process_group=0,
    )
    _pipes.add(watchdog.stdin)
    return watchdog


def _serve(
    connection: Any,
    calls: Any,
    group: int | None,
    stderr: str | None,
    make_state: Any,
    content: Any,
) -> None:
    global _calls
    _calls, calls[0], state = calls, 0, None
    _pipes.add(connection)

    def send(kind: str, value: Any) -> None:
        connection.send_bytes(cloudpickle.dumps((kind, value)))

    try:
        _settle_in(group, stderr)
        while request := connection.recv_bytes():
            try:
                # Made here and not at the start, so that an error reaches the parent.
                state = state or make_state(content)
                step, args = pickle.loads(request)
                for value in step(state, *args):
                    send("yielded", value)
                    calls[1] = False
                send("ended", None)
            except InputError as error:
                send("ended", error)
            except BaseException as error:
                # An earlier call may have tampered with the process.
                send("broke", one_line(error))
    finally:
        for child in list(_children):
            child.close()
        os._exit(0)


def _settle_in(group: int | None, stderr: str | None) -> None:
    global _stderr
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    if group:
        import resource

        os.setpgid(0, group)
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    # Compiled code prints past sys.stdout.
    nowhere = os.open(os.devnull, os.O_RDWR)
    for descriptor in (0, 1, 2):
        os.dup2(nowhere, descriptor)
    _stderr = None
    if stderr:
        with suppress(OSError):
            _stderr = os.open(stderr, os.O_WRONLY | os.O_APPEND)
            # LAPACK's complaints go to stdout.
            for descriptor in (1, 2):
                os.dup2(_stderr, descriptor)
            Path(stderr).unlink()
    faulthandler.disable()
    # References and the compiler make many small objects, and few cycles.
    gc.set_threshold(20_000)
    # A function that starts processes should find the default that it would find elsewhere.
    multiprocessing.set_start_method(None, force=True)
    # If the machine runs out of memory after all, Linux should choose this process.
    with suppress(OSError):
        Path("/proc/self/oom_score_adj").write_text("1000")
