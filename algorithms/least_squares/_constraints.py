"""Accepting a least squares problem with equality constraints."""

from typing import NamedTuple

from numpy.typing import ArrayLike

from .._common.arrays import Array, floats, normalized, times_power_of_two


class ScaledProblem(NamedTuple):
    """A, b, H and g scaled to order 1, with b and g as columns."""

    A: Array
    b: Array
    H: Array
    g: Array
    #: The powers of two that restore the solution and the Lagrange multipliers.
    of_x: int
    of_multipliers: int

    def solution(self, x: Array) -> Array:
        return times_power_of_two(x[:, 0], self.of_x)


def scaled_problem(A: ArrayLike, b: ArrayLike, H: ArrayLike, g: ArrayLike) -> ScaledProblem:
    A, b, H, g = floats(A, b, H, g)
    if A.ndim != 2 or b.shape != A.shape[:1] or g.ndim != 1 or H.shape != (len(g), A.shape[1]):
        shapes = ", ".join(str(array.shape) for array in (A, b, H, g))
        raise ValueError(f"the shapes of A, b, H and g do not match: {shapes}")
    if not len(H) <= A.shape[1] <= len(A) + len(H):
        raise ValueError("there are more constraints than unknowns, or too few equations in all")
    (A, of_A), (H, of_H) = normalized(A), normalized(H)
    of_x = max((normalized(v)[1] - e for v, e in ((b, of_A), (g, of_H)) if v.any()), default=0)
    b, g = times_power_of_two(b, -of_A - of_x), times_power_of_two(g, -of_H - of_x)
    return ScaledProblem(A, b[:, None], H, g[:, None], of_x, of_x + 2 * of_A - of_H)
