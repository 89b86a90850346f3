"""What asv tracks: the time and accuracy of everything that is registered."""

import hashlib
import os
from pathlib import Path

import matassay

if "ASV_ENV_DIR" in os.environ:
    # Commits with the same methods share their compiled kernels, and no others do.
    _sources = sorted(Path(matassay.__file__).parent.glob("algorithms/**/*.py"))
    _digest = hashlib.sha256(b"".join(map(Path.read_bytes, _sources))).hexdigest()
    os.environ["NUMBA_CACHE_DIR"] = f"{os.environ['ASV_ENV_DIR']}/kernels/{_digest[:16]}"

_benchmarks = matassay.benchmarks_for()
for _class in filter(lambda value: isinstance(value, type), _benchmarks.values()):
    # Each would load the method's kernels into a process of its own again.
    del _class.peakmem_call, _class.track_allocated
del _class
globals().update(_benchmarks)

# asv forks every benchmark from this process; starting Numba here saves each half a second.
matassay.get("solve", "crout-lu")([[1.0]], [1.0])
