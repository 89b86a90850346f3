"""Long runs: the whole catalogue, two jobs against one, and ten times the cases."""

import os
import re
import shutil
import subprocess
import sys
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

from ._measure import Comparison, duration, matassay, seconds, speedup

TITLE = "Long runs"
NOTE = (
    "A bare run is [the survey](running.md#several-cores), on every core. The two jobs judge every "
    "answer afresh, with the references cached. Memory is the peak of the largest process."
)

_PLUGIN = """
import matassay

@matassay.family("many", tasks=["solve"], quick=[{{"seed": k}} for k in range({count})])
def many(rng):
    return rng.standard_normal((60, 60)), rng.standard_normal(60)
"""
#: A forked process starts from its parent's peak, so a small one has to stand in between.
_PEAK = (
    "import resource, subprocess, sys; subprocess.run(sys.argv[1:], check=True);"
    "print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"
)


def comparisons() -> Iterator[Comparison]:
    with TemporaryDirectory() as folder:
        places = {"MATASSAY_CACHE_DIR": f"{folder}/cache", "NUMBA_CACHE_DIR": f"{folder}/numba"}
        yield from _whole_catalogue(places)
        yield _two_jobs(places)
        yield from _ten_times(Path(folder), places)
    yield _imports()


def _whole_catalogue(places: dict[str, str]) -> Iterator[Comparison]:
    summaries: list[str] = []
    first, repeat = seconds(
        *[lambda: summaries.append(matassay("run", **places))] * 2, rounds=1, warm_up=False
    )
    verdicts = sum(
        map(int, re.findall(r"\d+", summaries[0].rpartition("kept:")[2].splitlines()[0]))
    )
    what = f"`matassay run`, {verdicts:,} verdicts"
    yield duration(f"{what}, empty caches and compilation included", first)
    yield duration(f"{what}, repeated", repeat)


def _two_jobs(places: dict[str, str]) -> Comparison:
    def run(jobs: int) -> None:
        shutil.rmtree(Path(places["MATASSAY_CACHE_DIR"], "verdicts"))
        matassay("run", "solve", "lstsq", "--no-timing", f"--jobs={jobs}", **places)

    run(2)
    two, one = seconds(partial(run, 2), partial(run, 1), rounds=1, warm_up=False)
    return speedup("`--jobs 2` against one, `solve lstsq --no-timing`", two, one)


def _ten_times(folder: Path, places: dict[str, str]) -> Iterator[Comparison]:
    peaks = {}

    def run(count: int) -> None:
        (plugin := folder / f"many{count}.py").write_text(_PLUGIN.format(count=count))
        words = ["run", "solve", f"--plugin={plugin}", "--family=many", "--impl=numpy-solve"]
        command = [sys.executable, "-c", _PEAK, sys.executable, "-m", "matassay", *words]
        own = {"MATASSAY_CACHE_DIR": str(folder / str(count))}
        output = subprocess.check_output(command, env=os.environ | places | own, text=True)
        peaks[count] = int(output.split()[-1]) / 1000

    few, many = seconds(partial(run, 200), partial(run, 2000), rounds=1, warm_up=False)
    what = "2000 cases of order 60 against 200"
    measured = f"{many / few:.2g}× the time ({many:.3g} s against {few:.3g} s)"
    yield Comparison(what, measured)
    growth = (peaks[2000] - peaks[200]) / 1.8
    measured = f"{peaks[2000]:.0f} MB against {peaks[200]:.0f} MB: {growth:.1f} kB a result"
    yield Comparison("their memory; an input takes 29 kB", measured)


def _imports() -> Comparison:
    from matassay._discovery.index import modules_for

    script = (
        "import sys, matassay; matassay.get('eigh', 'numpy-eigh');"
        "print(*[name for name in sys.modules])"
    )
    loaded = set(subprocess.check_output([sys.executable, "-c", script], text=True).split())
    catalogue = set(modules_for(None))
    measured = f"{len(loaded & catalogue)} of {len(catalogue)}"
    return Comparison("modules of the catalogue that `eigh` imports", measured)
