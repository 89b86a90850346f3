"""The routines for `solve`, `triangular-solve` and `inverse`."""

from functools import partial

from matassay.algorithms._common.arrays import Array
from matassay.algorithms._common.known import pivot_growth

from ._frame import Frame
from ._routines import Answer, count_right_sides, order, routine

_solver = partial(routine, "solve", accepts="several-right-sides")


@_solver("gesv", known=pivot_growth("backward error", "forward error"))
def gesv(frame: Frame, A: Array, b: Array) -> Answer:
    n, count, x = order(A), count_right_sides(A, b), frame.matrix("B", b)
    frame.lapack("gesv", n, count, frame.matrix("A", A), frame.integers("IPIV", n), x)
    return lambda: x.value.reshape(b.shape)


@_solver("posv", requires={"spd"})
def posv(frame: Frame, A: Array, b: Array) -> Answer:
    n, count, x = order(A), count_right_sides(A, b), frame.matrix("B", b)
    frame.lapack("posv", "L", n, count, frame.matrix("A", A), x)
    return lambda: x.value.reshape(b.shape)


@_solver("sysv", requires={"symmetric"})
def sysv(frame: Frame, A: Array, b: Array) -> Answer:
    n, count, x = order(A), count_right_sides(A, b), frame.matrix("B", b)
    pivots = frame.integers("IPIV", n)
    frame.lapack("sysv", "L", n, count, frame.matrix("A", A), pivots, x, frame.work)
    return lambda: x.value.reshape(b.shape)


@routine("triangular-solve", "trsm", accepts="several-right-sides")
def trsm(frame: Frame, T: Array, b: Array) -> Answer:
    n, count, x = order(T), count_right_sides(T, b), frame.matrix("B", b)
    frame.blas("trsm", "L", "U", "N", "N", n, count, frame.dtype.type(1), frame.matrix("A", T), x)
    return lambda: x.value.reshape(b.shape)


@routine("triangular-solve", "trsv")
def trsv(frame: Frame, T: Array, b: Array) -> Answer:
    if count_right_sides(T, b) != 1:
        raise NotImplementedError("trsv takes one right side")
    n, x = order(T), frame.vector("X", len(b))
    x.value[:] = b.ravel()
    frame.blas("trsv", "U", "N", "N", n, frame.matrix("A", T), x, 1)
    return lambda: x.value.reshape(b.shape)


@routine("inverse", "getrf", "getri", name="getri", known=pivot_growth("forward error"))
def getri(frame: Frame, A: Array) -> Answer:
    n = order(A)
    a, pivots = frame.matrix("A", A), frame.integers("IPIV", n)
    frame.lapack("getrf", n, n, a, pivots)
    frame.lapack("getri", n, a, pivots, frame.work)
    return lambda: a.value
