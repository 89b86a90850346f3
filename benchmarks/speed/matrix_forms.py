"""Bounds on one entry of an inverse, beside solving for its column."""

from collections.abc import Iterator
from functools import partial

from ._measure import Comparison, seconds, speedup

TITLE = "Bounds on an entry of the inverse"


def comparisons() -> Iterator[Comparison]:
    import numpy as np
    from scipy.sparse.linalg import cg, spsolve

    from matassay.algorithms.moments import inverse_entry_recurrence
    from matassay.suites.sparse._stencils import laplacian

    side = 200
    A, least = laplacian(side, 2), 8 * np.sin(np.pi / (2 * side + 2)) ** 2
    u = np.eye(1, side**2, side * (side + 1) // 2)[0]
    bounds = partial(inverse_entry_recurrence, A, u, interval=(least, 8))
    steps = next(k for k in range(50, 2000, 50) if np.ptp(bounds(steps=k)) < 1e-6)
    ours, iterative, direct = seconds(
        partial(bounds, steps=steps), partial(cg, A, u, rtol=1e-6), partial(spsolve, A.tocsc(), u)
    )
    what = f"`inverse-entry-recurrence` to 10⁻⁶ on a {side} × {side} grid, against"
    for peer, theirs in [("`cg` at that rtol", iterative), ("`spsolve`", direct)]:
        yield Comparison(f"{what} {peer}", speedup(what, ours, theirs).measured)
