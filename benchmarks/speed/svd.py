"""Our singular value decompositions at 300 x 300, beside LAPACK's of the same kind."""

from collections.abc import Iterator
from functools import partial

from ._measure import Comparison, seconds, speedup


def comparisons() -> Iterator[Comparison]:
    import numpy as np

    import matassay

    A = np.random.default_rng(0).standard_normal((300, 300))
    for ours, peer, within in [
        ("golub-reinsch-svd", "scipy-gesvd", 2),
        ("one-sided-jacobi", "scipy-gejsv", 1.5),
    ]:
        times = seconds(*(partial(matassay.get("svd", name), A) for name in (ours, peer)))
        yield speedup(f"`{ours}`, 300 x 300, against `{peer}`", *times, 1 / within)
