"""`matassay compare` on twenty pairs of reruns of unchanged code."""

import subprocess
import sys
from collections import Counter
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path
from tempfile import TemporaryDirectory

from ._measure import Comparison

TITLE = "False alarms in `matassay compare`"


def comparisons() -> Iterator[Comparison]:
    from matassay import Results
    from matassay._reporting.compare.runs import compare_runs

    runs = []
    with TemporaryDirectory() as folder:
        path = Path(folder, "results.json")
        command = [sys.executable, "-m", "matassay", "run", "eigh", "--dtype=float64"]
        command += ["--impl=numpy-eigh", "--impl=jacobi-cyclic", f"--json={path}"]
        for _ in range(21):
            subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
            runs.append(Results.load(path))
    alarms: Counter[str] = Counter()
    for old, new in pairwise(runs):
        found = compare_runs(old, new, factor=1.5).regressions
        alarms.update({"timing" if finding.kind == "time" else "other" for finding in found})
    for kind, label, most in [("timing", "timing", 1), ("other", "accuracy or verdict", 0)]:
        what = f"{label} alarms in 20 comparisons of reruns (`eigh`, two implementations)"
        yield Comparison(what, str(alarms[kind]))
