"""Blocked Cholesky and cyclic Jacobi, beside LAPACK."""

from collections.abc import Iterator

from ._measure import Comparison, seconds


def comparisons() -> Iterator[Comparison]:
    from functools import partial

    import numpy as np

    import matassay

    rng = np.random.default_rng(0)
    G, S = rng.standard_normal((1000, 1000)), rng.standard_normal((200, 200))
    for task, name, peer, A, at_most in [
        ("cholesky", "cholesky", "scipy-potrf", G @ G.T + np.eye(len(G)), 2),
        ("eigh", "jacobi-cyclic", "numpy-eigh", S + S.T, 25),
    ]:
        ours, theirs = seconds(*(partial(matassay.get(task, n), A) for n in (name, peer)), rounds=9)
        measured = f"{ours / theirs:.3g}× the time ({ours:.3g} s against {theirs:.3g} s)"
        what = f"`{name}`, n = {len(A)}, against `{peer}`"
        yield Comparison(what, measured, f"≤ {at_most}×", ours <= at_most * theirs)
