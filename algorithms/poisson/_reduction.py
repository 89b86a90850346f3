"""What the forms of block cyclic reduction share: the numbering of lines, and A⁽ʳ⁾ in factors."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Self

import numpy as np

from .._common.arrays import Array
from ._bands import Bands
from ._system import System


@dataclass(frozen=True)
class Lines:
    """Grid lines numbered 0 to m. Beyond the ends they are zero, mirrored or wrapped."""

    m: int
    boundary: str

    @classmethod
    def of(cls, blocks: int, boundary: str) -> Self:
        return cls(blocks + {"dirichlet": 1, "neumann": -1, "periodic": 0}[boundary], boundary)

    def depth(self) -> int:
        """The k of m = 2^(k+1)."""
        if self.m < 2 or self.m & (self.m - 1):
            blocks = {"dirichlet": "2ᵏ − 1", "neumann": "2ᵏ + 1", "periodic": "2ᵏ"}[self.boundary]
            raise ValueError(f"with {self.boundary} ends there must be {blocks} blocks, k ≥ 1")
        return self.m.bit_length() - 2

    def padded(self, y: Array) -> Array:
        """A copy of y in which row j is line j."""
        if self.boundary != "dirichlet":
            return y.copy()
        return np.concatenate([np.zeros_like(y[:1]), y, np.zeros_like(y[:1])])

    def unpadded(self, x: Array) -> Array:
        return x[1:-1] if self.boundary == "dirichlet" else x

    def multiples(self, step: int) -> Array:
        """The unknown lines whose number `step` divides."""
        first = step if self.boundary == "dirichlet" else 0
        return np.arange(first, self.m + (self.boundary == "neumann"), step)

    def odd_multiples(self, step: int) -> Array:
        return np.arange(step, self.m, 2 * step)

    def around(self, v: Array, j: Array, h: int) -> Array:
        """vⱼ₋ₕ + vⱼ₊ₕ."""
        if self.boundary == "periodic":
            return v[(j - h) % self.m] + v[(j + h) % self.m]
        return v[np.abs(j - h)] + v[self.m - np.abs(self.m - j - h)]


def factor_shifts(r: int) -> Array:
    """The numbers 2 cos θⱼ of the factors (3.10), in an order that keeps partial products modest.

    In their natural order the first third all magnify smooth vectors, by up to 10⁵⁷⁰ at r = 11.

    >>> np.arccos(factor_shifts(2) / 2) * 8 / np.pi
    array([1., 7., 3., 5.])
    """
    j = np.array([1])
    for s in range(1, r + 1):
        j = np.column_stack([j, 2**s + 1 - j]).ravel()
    return 2 * np.sin((2**r + 1 - 2 * j) * np.pi / 2 ** (r + 1))


@dataclass(frozen=True)
class Factors:
    """Solves with the polynomials in A and T that reduction makes, a linear factor at a time."""

    #: ``solve(shifts, V, singular)`` divides V by every A + shift·T; the last may be singular.
    solve: Callable[[Array, Array, bool], Array]
    singular: bool

    @classmethod
    def tridiagonal(cls, A: Bands, T: Bands, singular: bool) -> Self:
        def solve(shifts: Array, V: Array, singular: bool) -> Array:
            columns = V.reshape(-1, V.shape[-1]).T.copy()
            zeros, ones = np.zeros_like(columns[0]), np.ones_like(columns[0])
            for count, shift in enumerate(shifts.tolist(), 1):
                null = ones > 0 if singular and count == len(shifts) else None
                Bands(A.rows + shift * T.rows).solve(zeros, ones, columns, null)
            return columns.T.reshape(V.shape)

        return cls(solve, singular)

    @classmethod
    def of(cls, system: System) -> Self:
        return cls.tridiagonal(Bands.of(system.A), Bands.of(system.T), system.singular)

    def reduced(self, r: int, V: Array) -> Array:
        """(A⁽ʳ⁾)⁻¹V. The minus sign of (3.10) does not hold at r = 0."""
        return self.solve(factor_shifts(r), -V if r else V, False)

    def closing(self, k: int, V: Array) -> Array:
        """A solution of (4T⁽ᵏ⁾² − A⁽ᵏ⁾²) x = V, the last equation without Dirichlet ends.

        That matrix is −(A − 2T)(A + 2T) times the squares of A⁽⁰⁾, ..., A⁽ᵏ⁻¹⁾.
        """
        shifts = [factor_shifts(r) for r in range(k) for _ in range(2)]
        return self.solve(np.concatenate([*shifts, [-2.0, 2.0]]), -V, self.singular)
