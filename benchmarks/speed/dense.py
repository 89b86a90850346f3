"""The dense methods beside LAPACK's of the same kind, in time and in memory."""

from collections.abc import Iterator
from functools import partial

from ._measure import Comparison, peak_bytes, seconds, within

TITLE = "Dense methods"


def comparisons() -> Iterator[Comparison]:
    import numpy as np

    import matassay

    rng = np.random.default_rng(0)
    square, G, S = (rng.standard_normal((n, n)) for n in (300, 1000, 200))
    U, V = (np.linalg.qr(rng.standard_normal((m, 200)))[0] for m in (2000, 200))
    tall = U * np.geomspace(1, 1e-10, 200) @ V, rng.standard_normal(2000)
    definite, w = G @ G.T + np.eye(len(G)), np.linalg.eigvals(square)
    refined = "lstsq-augmented-refinement"
    for task, name, peer, args in [
        ("svd", "golub-reinsch-svd", "scipy-gesvd", [square]),
        ("svd", "one-sided-jacobi", "scipy-gejsv", [square]),
        ("cholesky", "cholesky", "scipy-potrf", [definite]),
        ("cholesky", "ldlt", "scipy-potrf", [definite]),
        ("cholesky-ul", "cholesky-ul", "scipy-potrf", [definite]),
        ("inverse", "cholesky-inverse", "scipy-potri", [definite]),
        ("qr", "householder-qr", "scipy-geqrf", [G]),
        ("qr", "pivoted-qr", "scipy-geqp3", [G]),
        ("invariant-subspace", "schur-reorder", "lapack-trexc", [square, w[w.real < 0]]),
        ("eigh", "jacobi-cyclic", "numpy-eigh", [S + S.T]),
        ("lstsq", "householder-qr", "scipy-gelsy", tall),
        ("lstsq", refined, "scipy-gelsy", tall),
    ]:
        ours, theirs = (partial(matassay.get(task, n), *args) for n in (name, peer))
        what = f"`{name}`, {' × '.join(map(str, args[0].shape))}"
        yield within(f"{what}, against `{peer}`", *seconds(ours, theirs, rounds=9))
        copies = peak_bytes(ours) / args[0].nbytes
        yield Comparison("its memory, the answer included", f"{copies:.1f} copies of A")
    digits = matassay.check("lstsq", refined, *tall).digits or 0
    yield Comparison("its digits there, at κ = 10¹⁰", f"{digits:.1f}")
