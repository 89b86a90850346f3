"""One commit of this repository under asv."""

import os
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

from ._measure import Comparison, duration, seconds

TITLE = "Tracking with asv"
NOTE = (
    "The first includes building the environment, compiling the kernels and computing the "
    "references that are not cached. A commit that changes a method compiles the kernels again."
)


def comparisons() -> Iterator[Comparison]:
    with TemporaryDirectory() as folder:
        clone = Path(folder, "clone")
        subprocess.run(["git", "clone", "-q", Path(__file__).parents[2], clone], check=True)
        places = {"MATASSAY_CACHE_DIR": f"{folder}/cache", "HOME": folder}
        # asv keeps its machine file in the home directory; pip's settings must still be found.
        for name in (".pip", ".config", ".cache"):
            if (Path.home() / name).exists():
                Path(folder, name).symlink_to(Path.home() / name)

        def asv(*words: str) -> None:
            command = [sys.executable, "-m", "asv", *words]
            subprocess.check_output(command, cwd=clone, env=os.environ | places)

        asv("machine", "--yes")
        runs = (lambda: asv("run", "HEAD~1^!"), lambda: asv("run", "HEAD^!"))
        first, second = seconds(*runs, rounds=1, warm_up=False)
        count = (clone / ".asv/results/benchmarks.json").read_text().count('"pretty_name"')
    yield duration(f"`asv run` on one commit, {count} benchmarks, in a new environment", first)
    yield duration("the next commit", second)
