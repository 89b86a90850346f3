"""The routines for `lstsq`."""

from functools import partial
from typing import Any

import numpy as np

from matassay.algorithms._common.arrays import Array
from matassay.algorithms._common.known import HIDDEN_RANK

from ._frame import Frame, Work
from ._routines import Answer, count_right_sides, routine

_solver = partial(routine, "lstsq", accepts="several-right-sides")


def _problem(frame: Frame, A: Array, b: Array) -> tuple[tuple[Any, ...], Answer]:
    """The arguments M to LDB, which all four take, and where the answer will be."""
    (m, n), count = A.shape, count_right_sides(A, b)
    if not count:
        raise ValueError("there is no right side")
    x = frame.unset("B", max(m, n), count)
    x.value[:m] = b.reshape(m, count)
    if not m:
        # Without equations, the drivers return at once.
        x.value[:] = 0
    return (m, n, count, frame.matrix("A", A), x), lambda: x.value[:n].reshape(n, *b.shape[1:])


def _rank(frame: Frame, A: Array) -> tuple[Any, ...]:
    """RCOND and RANK. The cutoff is NumPy's: eps alone can lie below the noise it should drop."""
    cutoff = max(A.shape) * np.finfo(frame.real.char).eps
    return frame.real.type(cutoff), frame.integers("RANK", 1)


@_solver("gels", requires={"full-rank"})
def gels(frame: Frame, A: Array, b: Array) -> Answer:
    problem, answer = _problem(frame, A, b)
    frame.lapack("gels", "N", *problem, frame.work)
    return answer


@_solver("gelsd")
def gelsd(frame: Frame, A: Array, b: Array) -> Answer:
    problem, answer = _problem(frame, A, b)
    s = frame.vector("S", min(A.shape), frame.real)
    reals = Work("RWORK", frame.real, with_length=False) if frame.is_complex else None
    integers = Work("IWORK", frame.integer, with_length=False)
    frame.lapack("gelsd", *problem, s, *_rank(frame, A), frame.work, reals, integers)
    return answer


@_solver("gelss")
def gelss(frame: Frame, A: Array, b: Array) -> Answer:
    problem, answer = _problem(frame, A, b)
    s, reals = frame.vector("S", min(A.shape), frame.real), frame.real_work(5 * min(A.shape))
    frame.lapack("gelss", *problem, s, *_rank(frame, A), frame.work, reals)
    return answer


@_solver("gelsy", known=HIDDEN_RANK)
def gelsy(frame: Frame, A: Array, b: Array) -> Answer:
    problem, answer = _problem(frame, A, b)
    pivots, reals = frame.integers("JPVT", A.shape[1], 0), frame.real_work(2 * A.shape[1])
    frame.lapack("gelsy", *problem, pivots, *_rank(frame, A), frame.work, reals)
    return answer
