"""What asv tracks: the time and accuracy of everything that is registered."""

import matassay

_benchmarks = matassay.benchmarks_for()
for _class in filter(lambda value: isinstance(value, type), _benchmarks.values()):
    # Each would load the method's kernels into a process of its own again.
    del _class.peakmem_call, _class.track_allocated
del _class
globals().update(_benchmarks)

# asv forks every benchmark from this process; starting Numba here saves each half a second.
matassay.get("solve", "crout-lu")([[1.0]], [1.0])
