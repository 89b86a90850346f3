"""Linear constraints Cᴴx = 0, reduced by Householder reflections: Golub (1973), (1.11)."""

import numpy as np
from numpy.typing import ArrayLike

from .._common.arrays import Array, floats, matrix, normalized, require_hermitian, unit_roundoff
from .._common.householder import HouseholderQR


def rank_of(sizes: Array, shape: tuple[int, ...]) -> int:
    """How many of the descending pivots or singular values stand clear of rounding."""
    return int(np.count_nonzero(sizes > 2 * (max(shape) + 4) * unit_roundoff(sizes) * sizes[0]))


def hermitian_form(A: ArrayLike) -> tuple[Array, int]:
    """A Hermitian matrix as `normalized` gives it."""
    unit, e = normalized(matrix(A))
    require_hermitian(unit)
    return unit, e


class Constraints:
    """A unitary Q whose first `rank` columns span those of C, and the rest the feasible vectors."""

    def __init__(self, C: Array, n: int) -> None:
        if C.ndim not in (1, 2) or len(C) != n:
            raise ValueError(f"the constraints must be columns of length {n}, not {C.shape}")
        columns, _ = normalized(C.reshape(n, -1))
        self.n, self.count, self.dtype = n, columns.shape[1], C.dtype
        self.qr = HouseholderQR(columns, pivoting=True)
        self.rank = rank_of(abs(self.qr.columns.diagonal()), columns.shape)
        if self.rank == n:
            raise ValueError("no vector but zero satisfies the constraints")

    @property
    def normals(self) -> Array:
        """An orthonormal basis of the columns of C."""
        return self.qr.apply(np.eye(self.n, self.rank, dtype=self.dtype))

    @property
    def projector(self) -> Array:
        """P = I − C C⁻ of (1.9), from the orthonormal basis, so that κ(C) does not enter."""
        normals = self.normals
        return np.eye(self.n, dtype=self.dtype) - normals @ normals.conj().T

    def restrict(self, M: Array) -> Array:
        """The rows of QᴴM past the rank: M's columns in coordinates of the feasible space."""
        return self.qr.apply(M, adjoint=True)[self.rank :]

    def extend(self, Z: Array) -> Array:
        """Q [0; Z]: the feasible vectors that have these coordinates."""
        return self.qr.apply(np.vstack([np.zeros((self.rank, Z.shape[1]), Z.dtype), Z]))


def quadratic_form(A: ArrayLike, C: ArrayLike) -> tuple[Array, int, Constraints]:
    """``A·2^-e, e`` and the constraints."""
    A, C = floats(A, C)
    unit, e = hermitian_form(A)
    return unit, e, Constraints(C, len(unit))


def bilinear_form(
    A: ArrayLike, C: ArrayLike, D: ArrayLike
) -> tuple[Array, int, Constraints, Constraints]:
    """``A·2^-e, e`` and the constraints on the left and on the right."""
    A, C, D = floats(A, C, D)
    unit, e = normalized(matrix(A))
    return unit, e, Constraints(C, unit.shape[0]), Constraints(D, unit.shape[1])
