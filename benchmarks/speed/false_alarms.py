"""`matassay compare` on reruns of unchanged code, and on code that is half as slow again."""

import subprocess
import sys
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path
from tempfile import TemporaryDirectory

from ._measure import Comparison

TITLE = "False alarms in `matassay compare`"
NOTE = (
    "Each run is a new command: `eigh` on the families symmetric-gaussian and hilbert, with two "
    "implementations, compared with the run before at `--factor 1.25`. The slow one waits for half "
    "the time of its call."
)

_RERUNS, _SLOW_RUNS = 100, 20
_SOURCE = """
import time, numpy, scipy.linalg

def steady(A):
    return scipy.linalg.eigh(A)

def changing(A):
    start = time.perf_counter()
    answer = numpy.linalg.eigh(A)
    end = start + {factor} * (time.perf_counter() - start)
    while time.perf_counter() < end:
        pass
    return answer
"""


def comparisons() -> Iterator[Comparison]:
    from matassay import Results
    from matassay._reporting.compare.runs import compare_runs

    def run(factor: float) -> Results:
        with TemporaryDirectory() as folder:
            Path(folder, "mine.py").write_text(_SOURCE.format(factor=factor))
            words = "run eigh --family=symmetric-gaussian,hilbert --json=out.json"
            words += " --impl=mine.py:steady --impl=mine.py:changing"
            command = [sys.executable, "-m", "matassay", *words.split()]
            subprocess.run(command, cwd=folder, check=True, stdout=subprocess.DEVNULL)
            return Results.load(Path(folder, "out.json"))

    runs = [run(1) for _ in range(_RERUNS + 1)]
    alarms = sum(bool(compare_runs(*pair, 1.25).regressions) for pair in pairwise(runs))
    yield Comparison(f"alarms in {_RERUNS} reruns", str(alarms))
    found = [compare_runs(old, run(1.5), 1.25) for old in runs[-_SLOW_RUNS:]]
    missed = [c for c in found if [f.subject for f in c.regressions] != ["changing (eigh)"]]
    warned = sum(any("measure again" in warning for warning in c.warnings) for c in missed)
    yield Comparison(f"slowdowns of 1.5× caught, of {_SLOW_RUNS}", str(len(found) - len(missed)))
    yield Comparison("of the others, those where it said to measure again", str(warned))
