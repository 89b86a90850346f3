"""Running the command, in the foreground or not, and waiting for things to happen."""

import json
import multiprocessing
import os
import runpy
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager, suppress
from pathlib import Path

import psutil

# Importing these is most of what a short command costs. matassay itself is imported anew each time.
_SERVER = multiprocessing.get_context("forkserver")
_SERVER.set_forkserver_preload(
    ["click", "flint", "mpmath", "rich.progress", "scipy.io", "scipy.sparse.csgraph"]
)


def run_command(folder, words):
    """As ``python -m matassay`` would, in a process of its own."""
    words = list(map(str, words))
    with tempfile.TemporaryDirectory() as scratch:
        streams = [Path(scratch, name) for name in ("stdout", "stderr")]
        process = _SERVER.Process(target=_command, args=(folder, words, dict(os.environ), streams))
        process.start()
        process.join()
        texts = [stream.read_text() for stream in streams]
    return subprocess.CompletedProcess(words, process.exitcode, *texts)


def _command(folder, words, environment, streams):
    for descriptor, stream in enumerate(streams, 1):
        os.dup2(os.open(stream, os.O_WRONLY | os.O_CREAT), descriptor)
    os.chdir(folder)
    os.environ.clear()
    os.environ.update(environment)
    sys.dont_write_bytecode = "PYTHONDONTWRITEBYTECODE" in environment
    sys.path.insert(0, str(folder))
    sys.argv = ["matassay", *words]
    runpy.run_module("matassay", run_name="__main__")


def wait_until(condition, seconds=30):
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.02)
    return value


@contextmanager
def started(folder, *words):
    # A shell ignores Ctrl-C in its background jobs, and they pass that on.
    script = (
        "import signal; signal.signal(signal.SIGINT, signal.default_int_handler);"
        "from matassay._cli import main; main()"
    )
    command = [sys.executable, "-c", script, *map(str, words)]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with psutil.Popen(command, cwd=folder, text=True, **pipes) as process:
        try:
            yield process
        finally:
            with suppress(psutil.NoSuchProcess):
                process.kill()


def alive(process):
    try:
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def stored_rows(path):
    return json.loads(path.read_text())["results"] if path.exists() else []


def verdicts(rows):
    """All that a result says, but for its time and where that was taken."""
    return [
        {**row, "seconds": None, "spread": None, "pace": None, "cores": None, "host": ""}
        for row in rows
    ]
