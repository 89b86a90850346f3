"""What the simplex method asks of a factored basis, and running a sequence of exchanges."""

from collections.abc import Callable
from typing import Protocol

import numpy as np
from numpy.typing import ArrayLike

from .._common.arrays import Array, floats, normalized, times_power_of_two


class Basis(Protocol):
    """A square matrix P, held in a form that solves quickly."""

    def replace(self, position: int, column: Array) -> None:
        """Put `column` in place of P[:, position]."""

    def solve(self, b: Array) -> Array:
        """P⁻¹b."""

    def solve_transposed(self, b: Array) -> Array:
        """P⁻ᵀb, with no conjugate."""


Factorization = Callable[[Array], Basis]


def exchange_and_solve(
    factor: Factorization, A: ArrayLike, positions: ArrayLike, columns: ArrayLike, b: ArrayLike
) -> tuple[Array, Array]:
    """P⁻¹b and P⁻ᴴb, where P is A after each column in turn has taken its position."""
    A, columns, b = floats(A, columns, b)
    places = np.asarray(positions)
    if b.ndim != 1 or A.shape != b.shape * 2 or columns.shape != (len(b), places.size):
        raise ValueError(
            f"a basis of shape {A.shape}, {places.size} positions, columns of shape "
            f"{columns.shape} and a right side of {b.shape} do not match"
        )
    if (
        places.ndim != 1
        or places.dtype.kind not in "iu"
        or not np.isin(places, range(len(b))).all()
    ):
        raise ValueError(f"the positions must be integers from 0 to {len(b) - 1}")
    both, of_A = normalized(np.hstack([A, columns]))
    b, of_b = normalized(b)
    basis = factor(both[:, : len(b)])
    for position, column in zip(places, both[:, len(b) :].T, strict=True):
        basis.replace(position, column)
    x, y = basis.solve(b), basis.solve_transposed(b.conj()).conj()
    return times_power_of_two(x, of_b - of_A), times_power_of_two(y, of_b - of_A)
