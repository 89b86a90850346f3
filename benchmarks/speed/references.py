"""Uncached 50-digit references at n = 100, beside mpmath's own routines."""

from collections.abc import Iterator
from functools import partial

from ._measure import Comparison, seconds, speedup

TITLE = "References"


def comparisons() -> Iterator[Comparison]:
    import numpy as np
    from mpmath import mp

    from matassay.reference.eigenvalues.eigh import eigh
    from matassay.reference.linear_systems.solve import solve
    from matassay.reference.svd.svd import svd

    rng = np.random.default_rng(0)
    A, b = rng.standard_normal((100, 100)), rng.standard_normal(100)
    for ours, peer, args in [
        (solve, mp.lu_solve, (A, b)),
        (eigh, mp.eigsy, (A + A.T,)),
        (svd, mp.svd_r, (A,)),
    ]:
        (fast,) = seconds(partial(ours, *args, digits=50))
        with mp.workdps(50):
            (slow,) = seconds(partial(peer, *map(mp.matrix, args)), rounds=1, warm_up=False)
        what = f"`{ours.__name__}` reference, n = 100, against `mpmath.{peer.__name__}`"
        yield speedup(what, fast, slow)
