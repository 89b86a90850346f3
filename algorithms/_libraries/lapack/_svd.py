"""The routines for `svd` and `svdvals`. `job` is "S" for the thin factors, and "N" for none."""

from functools import partial
from typing import Any

from matassay.algorithms._common.arrays import Array

from ._frame import Frame
from ._routines import Answer, routine


def _problem(frame: Frame, A: Array, job: str) -> tuple[tuple[Any, ...], Answer]:
    """The arguments M to LDVT, which both take, and where the answer will be."""
    (m, n), k = A.shape, min(A.shape)
    a, s = frame.matrix("A", A), frame.vector("S", k, frame.real)
    if job == "N":
        return (m, n, a, s, frame.unset("U", 1, 1), frame.unset("VT", 1, 1)), lambda: s.value
    u, vt = frame.unset("U", m, k), frame.unset("VT", k, n)
    return (m, n, a, s, u, vt), lambda: (u.value, s.value, vt.value)


@routine("svd", "gesvd")
def gesvd(frame: Frame, A: Array, job: str = "S") -> Answer:
    problem, answer = _problem(frame, A, job)
    frame.lapack("gesvd", job, job, *problem, frame.work, frame.real_work(5 * min(A.shape)))
    return answer


@routine("svd", "gesdd")
def gesdd(frame: Frame, A: Array, job: str = "S") -> Answer:
    problem, answer = _problem(frame, A, job)
    short, long = sorted(A.shape)
    # The query leaves RWORK out. These lengths cover what old and new releases document.
    reals = short * (7 if job == "N" else max(5 * short + 7, 2 * long + 2 * short + 1))
    integers = frame.integers("IWORK", 8 * short)
    frame.lapack("gesdd", job, *problem, frame.work, frame.real_work(reals), integers)
    return answer


routine("svdvals", "gesvd")(partial(gesvd, job="N"))
routine("svdvals", "gesdd")(partial(gesdd, job="N"))
