"""Whole commands: `--help`, and one function through a `quick` suite, timing included."""

import os
import subprocess
import sys
from collections.abc import Iterator
from functools import partial
from tempfile import TemporaryDirectory

from ._measure import Comparison, duration, seconds


def _matassay(*words: str, cache: str = "") -> None:
    environment = {**os.environ, "MATASSAY_CACHE_DIR": cache}
    command = [sys.executable, "-m", "matassay", *words]
    subprocess.run(command, env=environment, check=True, stdout=subprocess.DEVNULL)


def comparisons() -> Iterator[Comparison]:
    yield duration("`matassay --help`", *seconds(partial(_matassay, "--help")), 0.3)
    for task in ("solve", "lstsq", "eigh", "svd"):
        with TemporaryDirectory() as cache:
            run = partial(_matassay, "run", task, "--impl", f"numpy.linalg:{task}", cache=cache)
            what = f"`numpy.linalg.{task}` through `quick`"
            yield duration(f"{what}, empty cache", *seconds(run, rounds=1, warm_up=False), 20)
            yield duration(f"{what}, warm cache", *seconds(run, rounds=3, warm_up=False), 5)
