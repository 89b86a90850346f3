"""The routines for `eigh`, `eigvalsh`, `eig` and `eigvals`.

The symmetric ones take LAPACK's JOBZ as `job`: with "N" they answer with the eigenvalues alone.
"""

from functools import partial

import numpy as np

from matassay.algorithms._common.arrays import Array

from ._frame import Frame, Work
from ._routines import Answer, order, routine


@routine("eigh", "syev")
def syev(frame: Frame, A: Array, job: str = "V") -> Answer:
    n = order(A)
    a, w = frame.matrix("A", A), frame.vector("W", n, frame.real)
    frame.lapack("syev", job, "L", n, a, w, frame.work, frame.real_work(3 * n - 2))
    return lambda: (w.value, a.value) if job == "V" else w.value


@routine("eigh", "syevd")
def syevd(frame: Frame, A: Array, job: str = "V") -> Answer:
    n = order(A)
    a, w = frame.matrix("A", A), frame.vector("W", n, frame.real)
    spaces = frame.work, frame.real_work(), Work("IWORK", frame.integer)
    frame.lapack("syevd", job, "L", n, a, w, *spaces)
    return lambda: (w.value, a.value) if job == "V" else w.value


@routine("eigh", "syevr")
def syevr(frame: Frame, A: Array, job: str = "V") -> Answer:
    n, zero = order(A), frame.real.type(0)
    a, w, found = frame.matrix("A", A), frame.vector("W", n, frame.real), frame.integers("M", 1)
    z, support = frame.unset("Z", n, n if job == "V" else 1), frame.integers("ISUPPZ", 2 * n or 2)
    spaces = frame.work, frame.real_work(), Work("IWORK", frame.integer)
    # The range "A" ignores both pairs of bounds, and a tolerance of zero asks for the default.
    choice = zero, zero, 1, n, zero
    frame.lapack("syevr", job, "A", "L", n, a, *choice, found, w, z, support, *spaces)

    def answer() -> tuple[Array, Array] | Array:
        if found.value[0] != n:
            raise RuntimeError(f"syevr reported success with {found.value[0]} of {n} eigenvalues")
        return (w.value, z.value) if job == "V" else w.value

    return answer


for _layout in (syev, syevd, syevr):
    routine("eigvalsh", _layout.__name__)(partial(_layout, job="N"))


@routine("eig", "geev")
def geev(frame: Frame, A: Array, job: str = "V") -> Answer:
    n = order(A)
    a, left = frame.matrix("A", A), frame.unset("VL", 1, 1)
    right = frame.unset("VR", n, n) if job == "V" else frame.unset("VR", 1, 1)
    parts = [frame.vector(name, n) for name in (["W"] if frame.is_complex else ["WR", "WI"])]
    frame.lapack("geev", "N", job, n, a, *parts, left, right, frame.work, frame.real_work(2 * n))

    def answer() -> tuple[Array, Array] | Array:
        w = parts[0].value.astype(np.result_type(frame.dtype, 1j))
        if not frame.is_complex:
            w.imag = parts[1].value
        if job == "N":
            return w
        return w, right.value if frame.is_complex else _unpacked(w, right.value)

    return answer


routine("eigvals", "geev")(partial(geev, job="N"))


def _unpacked(w: Array, packed: Array) -> Array:
    """A conjugate pair of vectors is stored as the real and imaginary parts of the first."""
    V, first = packed.astype(w.dtype), np.flatnonzero(w.imag > 0)
    V.imag[:, first] = packed[:, first + 1]
    V[:, first + 1] = V[:, first].conj()
    return V
