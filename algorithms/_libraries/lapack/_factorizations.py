"""The routines for `cholesky`, `lu` and `qr`."""

import numpy as np

from matassay.algorithms._common.arrays import Array
from matassay.algorithms._common.known import pivot_growth

from ._frame import Frame
from ._guarded import Guarded
from ._routines import Answer, order, routine


@routine("cholesky", "potrf")
def potrf(frame: Frame, A: Array) -> Answer:
    a = frame.matrix("A", A)
    frame.lapack("potrf", "L", order(A), a)
    return lambda: np.tril(a.value)


@routine("lu", "getrf", known=pivot_growth("backward error"))
def getrf(frame: Frame, A: Array) -> Answer:
    n = order(A)
    a, pivots = frame.matrix("A", A), frame.integers("IPIV", n)
    # A zero pivot is reported, but the factors are complete.
    frame.lapack("getrf", n, n, a, pivots, may_warn=True)

    def answer() -> tuple[Array, Array, Array]:
        rows, eye = list(range(n)), np.eye(n, dtype=frame.dtype)
        for i, pivot in enumerate(pivots.value.tolist()):
            if not 1 <= pivot <= n:
                raise RuntimeError(f"getrf chose row {pivot} of {n} as a pivot")
            rows[i], rows[pivot - 1] = rows[pivot - 1], rows[i]
        return eye.real[:, rows], np.tril(a.value, -1) + eye, np.triu(a.value)

    return answer


@routine("qr", "geqrf", "orgqr")
def geqrf(frame: Frame, A: Array) -> Answer:
    a, tau = frame.matrix("A", A), frame.vector("TAU", min(A.shape))
    frame.lapack("geqrf", *A.shape, a, tau, frame.work)
    return _thin_factors(frame, a, tau)


@routine("qr", "geqp3", "orgqr")
def geqp3(frame: Frame, A: Array) -> Answer:
    m, n = A.shape
    a, tau = frame.matrix("A", A), frame.vector("TAU", min(m, n))
    pivots = frame.integers("JPVT", n, 0)
    frame.lapack("geqp3", m, n, a, pivots, tau, frame.work, frame.real_work(2 * n))
    factors = _thin_factors(frame, a, tau)
    # Without rows, it may return before it numbers the columns.
    return lambda: (*factors(), pivots.value - 1 if m else np.arange(n))


def _thin_factors(frame: Frame, a: Guarded, tau: Guarded) -> Answer:
    m, k = len(a.value), len(tau.value)
    upper = frame.saved(a.value[:k])
    frame.lapack("orgqr", m, k, k, a, tau, frame.work)
    return lambda: (a.value[:, :k], np.triu(upper))
