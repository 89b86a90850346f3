import numpy as np
from numpy.linalg import LinAlgError
from numpy.typing import ArrayLike
from scipy.linalg import get_lapack_funcs

from matassay import implementation

from .._common.arrays import Array
from ._two_phase import Optimum, two_phase


@implementation("linprog", name="simplex-lu", source="Bartels and Golub (1969), §1–3")
def simplex_lu(
    c: ArrayLike, A: ArrayLike, b: ArrayLike, *, basis: ArrayLike | None = None, refine: bool = True
) -> Optimum:
    """Minimize cᵀx subject to A x = b and x ≥ 0, with a pivoted LU of every basis.

    The two phases of Bartels and Golub (1969), who maximize. `basis` lists columns of A that
    make all or part of a feasible basis (§3); by default the slack columns do. Only the block
    of the basis outside its unit columns is factored, at O(m³) a step.

    They ignore degeneracy; here Bland's rule breaks cycles. They refine the last solution alone;
    here `refine` applies to every solve, in doubled precision, so that pivots are chosen with
    tolerances near u. Their outcome "singular" is a `LinAlgError`.

    >>> best = simplex_lu([-1, -2, 0, 0], [[1, 1, 1, 0], [1, 3, 0, 1]], [4, 6])
    >>> best.status, best.x, best.fun
    ('optimal', array([3., 1., 0., 0.]), -5.0)
    """
    return two_phase(BlockLU, c, A, b, basis, refine)


class BlockLU:
    """P permuted to [[D, R], [0, S]] with D diagonal, and a fresh LU of S: §3."""

    def __init__(self, P: Array) -> None:
        self._P = P.copy()
        self._getrf, self._getrs = get_lapack_funcs(("getrf", "getrs"), (P,))
        self._factor()

    def replace(self, position: int, column: Array) -> None:
        self._P[:, position] = column
        self._factor()

    def _factor(self) -> None:
        P = self._P
        self._lone = np.count_nonzero(P, axis=0) == 1
        # LAPACK needs S to be nonempty.
        self._lone[0] &= not self._lone.all()
        self._top = abs(P[:, self._lone]).argmax(axis=0)
        self._bottom = np.ones(len(P), bool)
        self._bottom[self._top] = False
        self._D, others = P[self._top, self._lone], P[:, ~self._lone]
        self._R, S = others[self._top], others[self._bottom]
        self._LU, self._pivots, singular = self._getrf(S)
        if singular or len(S) != S.shape[1]:
            raise LinAlgError("the basis is singular")

    def solve(self, b: Array) -> Array:
        x = np.empty_like(b)
        x[~self._lone] = z = self._getrs(self._LU, self._pivots, b[self._bottom])[0]
        x[self._lone] = (b[self._top] - self._R @ z) / self._D
        return x

    def solve_transposed(self, b: Array) -> Array:
        y = np.empty_like(b)
        y[self._top] = z = b[self._lone] / self._D
        side = b[~self._lone] - z @ self._R
        y[self._bottom] = self._getrs(self._LU, self._pivots, side, trans=1)[0]
        return y
