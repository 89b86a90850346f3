"""The routine for `matmul`."""

from matassay.algorithms._common.arrays import Array

from ._frame import Frame
from ._routines import Answer, routine


@routine("matmul", "gemm")
def gemm(frame: Frame, A: Array, B: Array) -> Answer:
    """A row-major factor is passed as it lies, to be transposed, so every variant is called."""
    if A.ndim != 2 or B.ndim != 2 or A.shape[1] != len(B):
        raise ValueError(f"matrices of shapes {A.shape} and {B.shape} have no product")
    (m, k), n, one = A.shape, B.shape[1], frame.dtype.type(1)
    ways = ["T" if M.flags.c_contiguous else "N" for M in (A, B)]
    a, b = (
        frame.matrix(name, M.T if way == "T" else M)
        for name, M, way in zip("AB", (A, B), ways, strict=True)
    )
    # With beta = 0, what C holds must not be read.
    c = frame.unset("C", m, n)
    frame.blas("gemm", *ways, m, n, k, one, a, b, 0 * one, c)
    return lambda: c.value
