"""`matassay compare` catching a threefold slowdown: ``python examples/slowdown.py``."""

import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

import matassay


def doing_the_work(times):
    def solve(A, b):
        return [np.linalg.solve(A, b) for _ in range(times)][-1]

    return solve


if __name__ == "__main__":
    with TemporaryDirectory() as folder:
        paths = [Path(folder, "old.json"), Path(folder, "new.json")]
        for path, times in zip(paths, (1, 3), strict=True):
            function = doing_the_work(times)
            matassay.run("solve", implementations=[function], sizes=[100]).save(path)
        compare = subprocess.run([sys.executable, "-m", "matassay", "compare", *paths], check=False)
    print(f"exit status {compare.returncode}")
