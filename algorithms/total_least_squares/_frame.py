"""What every method of total least squares does before and after its own work."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .._common.arrays import Array, floats, normalized, times_power_of_two
from ..svd._frame import padded, system

NONGENERIC = "the total least squares problem has no solution, or no unique one"


class TotalFit(NamedTuple):
    """The x with (A + E) x = b + r for the least ‖D [E r] T‖_F."""

    #: None if the problem has no solution, as is `correction`.
    x: Array | None
    #: The least ‖D [E r] T‖_F, which without a solution is approached but not reached.
    sigma: float
    #: [E r].
    correction: Array | None
    #: How far the least singular value of D A T₁ lies above `sigma`, if the method finds it. A
    #: change of that size can leave the problem with no solution.
    gap: float | None = None


class Weighted:
    """A problem as C = D [A b] T, scaled to a norm near 1, with zero rows added if it is wide."""

    def __init__(
        self, A: ArrayLike, b: ArrayLike, rows: ArrayLike | None, columns: ArrayLike | None
    ) -> None:
        self._data, self._of_data = normalized(np.column_stack(system(A, b)))
        m, width = self._data.shape
        d, of_d = self._weights(rows, m)
        self._t, of_t = self._weights(columns, width)
        C, of_C = normalized(d[:, None] * self._data * self._t)
        self.C, self._power = padded(C, width), self._of_data + of_d + of_t + of_C
        #: Singular values this close, relative to the largest, cannot be told apart.
        self.tolerance = (len(self.C) + 4) * float(np.finfo(C.dtype).eps)

    def _weights(self, given: ArrayLike | None, count: int) -> tuple[Array, int]:
        real = self._data.real.dtype
        if given is None:
            return np.ones(count, real), 0
        (weights,) = floats(given)
        if weights.shape != (count,) or weights.imag.any() or not (weights.real > 0).all():
            raise ValueError(f"expected a vector of {count} positive weights")
        weights, power = normalized(weights.real)
        return weights.astype(real), power

    def solution(self, v: Array) -> Array:
        """The x for which [x; −1] is a multiple of T v."""
        z = self._t * v
        return -z[:-1] / z[-1]

    def fit(
        self, v: Array | None, sigma: float, gap: float | None = None, exact_columns: int = 0
    ) -> TotalFit:
        """The result for the vector v that minimizes ‖C v‖/‖v‖, and values in the units of C."""
        sigma = float(np.ldexp(float(sigma), self._power))
        gap = None if gap is None else float(np.ldexp(float(gap), self._power))
        if v is None:
            return TotalFit(None, sigma, None, gap)
        free = np.where(np.arange(len(v)) < exact_columns, 0, v.conj())
        correction = np.outer(
            -self._data @ (self._t * v), free / np.vdot(free, free).real / self._t
        )
        return TotalFit(self.solution(v), sigma, times_power_of_two(correction, self._of_data), gap)
