"""What asv tracks: the time, memory and accuracy of everything that is registered."""

import matassay

globals().update(matassay.benchmarks_for())
