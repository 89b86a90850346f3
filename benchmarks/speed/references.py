"""Uncached references: 50 digits at n = 100 beside mpmath's routines, and digits at n = 1000."""

from collections.abc import Callable, Iterator
from functools import partial
from statistics import median
from time import process_time
from typing import Any

from ._measure import Comparison, duration, speedup

TITLE = "References"


def comparisons() -> Iterator[Comparison]:
    yield from _against_mpmath()
    yield from _digits_at_order(1000)


def _against_mpmath() -> Iterator[Comparison]:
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
        fast = median(_timed(partial(ours, *args, digits=50))[0] for _ in range(5))
        with mp.workdps(50):
            slow, _ = _timed(partial(peer, *map(mp.matrix, args)))
        what = f"`{ours.__name__}` reference, n = 100, against `mpmath.{peer.__name__}`"
        yield speedup(what, fast, slow)


def _digits_at_order(n: int) -> Iterator[Comparison]:
    """Short references are never cached, so each is made anew."""
    import numpy as np
    import scipy.linalg

    import matassay

    rng = np.random.default_rng(0)
    A, tall = rng.standard_normal((n, n)), rng.standard_normal((2 * n, n))
    for task, function, args in [
        ("solve", np.linalg.solve, (A, rng.standard_normal(n))),
        ("lstsq", np.linalg.lstsq, (tall, rng.standard_normal(2 * n))),
        ("cholesky", np.linalg.cholesky, (tall.T @ tall,)),
        ("lu", scipy.linalg.lu, (A,)),
        ("qr", np.linalg.qr, (A,)),
        ("eigh", np.linalg.eigh, (A + A.T,)),
        ("svd", np.linalg.svd, (A,)),
    ]:
        taken, result = _timed(partial(matassay.check, task, function, *args))
        if result.digits is None:
            raise RuntimeError(f"{task} got no digits: {result.message}")
        shape = " × ".join(map(str, args[0].shape))
        yield duration(f"`matassay.check` of `{task}` with correct digits, {shape}", taken)


def _timed(function: Callable[[], Any]) -> tuple[float, Any]:
    """Its processor time, which other work on the machine does not inflate, and its value."""
    start = process_time()
    value = function()
    return process_time() - start, value
