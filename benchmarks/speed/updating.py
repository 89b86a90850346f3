"""Cholesky updates beside factoring afresh, and QR updates beside SciPy's."""

from collections.abc import Iterator
from functools import partial

from ._measure import Comparison, seconds, speedup, within

TITLE = "Updating a factorization"
NOTE = (
    "In place means `overwrite=True`. On a copy, most of the time goes into copying the 32 MB "
    "factor."
)


def comparisons() -> Iterator[Comparison]:
    yield from _cholesky()
    yield from _qr()


def _cholesky() -> Iterator[Comparison]:
    import numpy as np
    import scipy.linalg

    from matassay.algorithms.updating import chol_downdate_c3, chol_update_c3

    rng = np.random.default_rng(0)
    X, z = rng.standard_normal((2000, 2500)), rng.standard_normal(2000) / 10
    A = X @ X.T
    # The rival is spared forming the changed matrix, and checking it.
    afresh = partial(scipy.linalg.cholesky, A + np.outer(z, z), lower=True, check_finite=False)
    L = np.linalg.cholesky(A)
    for order in "FC":
        F = np.array(L, order=order)
        (theirs,) = seconds(afresh)
        (ours,) = seconds(partial(chol_update_c3, F, z, overwrite=True), rounds=15)
        what = f"`chol-update-c3` in place, n = 2000, {order} order, against `potrf`"
        yield speedup(what, ours, theirs)
    F = np.array(L, order="F")
    (ours,) = seconds(partial(chol_update_c3, F, z), rounds=15)
    yield speedup("`chol-update-c3` on a copy, likewise", ours, theirs)
    for what, call in [
        ("that copy alone", partial(F.copy, "F")),
        ("`chol-downdate-c3` in place", partial(chol_downdate_c3, F, z, overwrite=True)),
    ]:
        (ours,) = seconds(call, rounds=15)
        yield Comparison(f"{what}, likewise", speedup(what, ours, theirs).measured)
    half = np.array(L[:1000, :1000], order="F")
    large, small = seconds(
        *(partial(chol_update_c3, M, z[: len(M)], overwrite=True) for M in (F, half))
    )
    yield Comparison("its update's time, n = 2000 over n = 1000", f"{large / small:.2g}×")


def _qr() -> Iterator[Comparison]:
    import numpy as np
    import scipy.linalg

    import matassay

    rng = np.random.default_rng(0)
    Q, R = scipy.linalg.qr(rng.standard_normal((1000, 500)))
    u, v = rng.standard_normal(1000), rng.standard_normal(500)
    for task, name, peer, change in [
        ("qr-update", "qr-update", "scipy-qr-update", (u, v)),
        ("qr-insert-row", "qr-add-row", "scipy-qr-insert", (v, 300)),
        ("qr-delete-row", "qr-delete-row", "scipy-qr-delete", (300,)),
        ("qr-insert-column", "qr-add-column", "scipy-qr-insert", (u, 200)),
        ("qr-delete-column", "qr-delete-column", "scipy-qr-delete", (200,)),
    ]:
        calls = (partial(matassay.get(task, method), Q, R, *change) for method in (name, peer))
        ours, theirs = seconds(*calls, rounds=21)
        yield within(f"`{name}`, 1000 × 500, against SciPy's", ours, theirs)
