"""Starting the command in the background, and waiting for things to happen."""

import json
import subprocess
import sys
import time
from contextlib import contextmanager, suppress

import psutil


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
    return [{**row, "seconds": None, "spread": None, "host": ""} for row in rows]
