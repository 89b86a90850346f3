"""The eigenpairs of a rank-one update, beside the dense solver."""

from collections.abc import Iterator
from functools import partial

from ._measure import Comparison, peak_bytes, seconds, speedup

TITLE = "Rank-one eigenproblems"


def comparisons() -> Iterator[Comparison]:
    import numpy as np

    import matassay
    from matassay.algorithms.modified_eigen import rank_one_secular

    n, rng = 2000, np.random.default_rng(0)
    d, u = rng.standard_normal(n), rng.standard_normal(n) / np.sqrt(n)
    ours = partial(rank_one_secular, d, u, 1.0)
    # The peer is not charged for forming the matrix.
    dense = partial(np.linalg.eigh, np.diag(d) + np.outer(u, u))
    what = f"`rank-one-secular`, n = {n}, against `numpy.linalg.eigh`"
    yield speedup(what, *seconds(ours, dense, rounds=3))
    deflated = np.isin(ours()[0], d).sum()
    yield Comparison("eigenvalues there that deflation gives", f"{deflated} of {n}")
    copies = peak_bytes(ours) / (8 * n * n)
    yield Comparison("its memory, the answer included", f"{copies:.1f} copies of V")
    verdict = matassay.check("rank-one-eig", rank_one_secular, d, u, 1.0).verdict
    yield Comparison("its residual and orthogonality", verdict)
