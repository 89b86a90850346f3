"""Accepting a recurrence, and handing back its rule."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._common.arrays import Array, floats, normalized


@dataclass(frozen=True)
class Recurrence:
    """A Jacobi matrix in double precision, times 2^-power so that its entries are of order 1."""

    a: Array
    #: Not negative: the signs of the off-diagonal affect no rule.
    b: Array
    mu0: float
    power: int
    dtype: np.dtype[Any]

    @classmethod
    def of(cls, a: ArrayLike, b: ArrayLike, mu0: float) -> "Recurrence":
        a, b = np.asarray(a), np.asarray(b)
        if a.ndim != 1 or b.shape != (len(a) - 1,):
            raise ValueError("expected a diagonal, and an off-diagonal one entry shorter")
        (both,) = floats(np.concatenate([a, b]) if len(b) else a)
        if np.iscomplexobj(both) or np.iscomplexobj(mu0):
            raise ValueError("the recurrence must be real")
        if not 0 < mu0 < math.inf:
            raise ValueError(f"the mass mu0 must be positive and finite, not {mu0}")
        scaled, power = normalized(both.astype(float))
        return cls(scaled[: len(a)], abs(scaled[len(a) :]), float(mu0), power, both.dtype)

    def fixed_nodes(self, fixed: ArrayLike, count: int) -> Array:
        """`count` prescribed nodes, on this scale."""
        (nodes,) = floats(np.ravel(fixed))
        if len(nodes) != count or np.iscomplexobj(nodes) or (np.diff(nodes) <= 0).any():
            wanted = "one real fixed node" if count == 1 else "two real fixed nodes, ascending"
            raise ValueError(f"expected {wanted}")
        return np.ldexp(nodes.astype(float), -self.power)

    def rule(self, nodes: Array, shares: Array) -> tuple[Array, Array]:
        """The rule, ascending, from nodes on this scale and weights that sum to 1."""
        order = np.argsort(nodes, kind="stable")
        return (
            np.ldexp(nodes[order], self.power).astype(self.dtype),
            (self.mu0 * shares[order]).astype(self.dtype),
        )
