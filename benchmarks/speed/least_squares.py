"""Householder least squares at 2000 × 200, beside LAPACK's gelsy."""

from collections.abc import Iterator
from functools import partial

from ._measure import Comparison, seconds, speedup


def comparisons() -> Iterator[Comparison]:
    import numpy as np

    import matassay

    rng = np.random.default_rng(0)
    U, V = (np.linalg.qr(rng.standard_normal((m, 200)))[0] for m in (2000, 200))
    A, b = U * np.geomspace(1, 1e-10, 200) @ V, rng.standard_normal(2000)
    refined = "lstsq-augmented-refinement"
    peer = partial(matassay.get("lstsq", "scipy-gelsy"), A, b)
    for name, within in [("householder-qr", 2), ("pivoted-qr", 2), (refined, 4)]:
        ours, theirs = seconds(partial(matassay.get("lstsq", name), A, b), peer)
        yield speedup(f"`{name}`, 2000 × 200, κ = 1e10, against `gelsy`", ours, theirs, 1 / within)
    digits = matassay.check("lstsq", refined, A, b).digits or 0
    yield Comparison(f"digits of `{refined}` there", f"{digits:.1f}", "≥ 15", digits >= 15)
