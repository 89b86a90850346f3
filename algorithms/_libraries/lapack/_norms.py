"""The routines for `norm`."""

from functools import partial

from matassay.algorithms._common.arrays import Array

from ._frame import Frame
from ._routines import Answer, routine


@routine("norm", "nrm2")
def nrm2(frame: Frame, x: Array, increment: int = 1) -> Answer:
    """The entries that it should step over keep their guards, which spoil a sum that reads them."""
    vector = frame.vector("X", x.size * increment)
    vector.value[::increment] = x.ravel()
    return frame.blas("nrm2", x.size, vector, increment, returns=frame.real)


# Builds have other kernels for this. They disagree on what a negative increment means.
routine("norm", "nrm2", name="nrm2-strided")(partial(nrm2, increment=3))
