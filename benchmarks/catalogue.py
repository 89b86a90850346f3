"""What asv tracks: the time, memory and accuracy of everything that is registered."""

import matassay

globals().update(matassay.benchmarks_for())

# asv forks every benchmark from this process; starting Numba here saves each half a second.
matassay.get("solve", "crout-lu")([[1.0]], [1.0])
