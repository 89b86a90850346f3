import numpy as np
from numpy.typing import ArrayLike

from matassay import implementation

from .._common.arrays import Array
from .._common.householder import HouseholderQR
from ._augmented import AugmentedResiduals, refine, solve_augmented
from ._constraints import scaled_problem


@implementation(
    "constrained-lstsq",
    name="lse-augmented-refinement",
    claim="refined",
    source="Björck and Golub (1967)",
)
def lse_augmented_refinement(A: ArrayLike, b: ArrayLike, H: ArrayLike, g: ArrayLike) -> Array:
    """Minimize ‖b − A x‖ subject to H x = g, to full accuracy (Björck and Golub 1967).

    x, the residual r and the multipliers μ solve H x = g, r + A x = b and Hᴴμ + Aᴴr = 0, and all
    three are refined from what is left of these equations in doubled precision. The corrections
    come from an orthonormal basis of the null space of H, where the paper eliminates unknowns.

    H must have full row rank and [A; H] full column rank; A itself need not. Raises
    `LinAlgError` if either rank is lost exactly.

    >>> lse_augmented_refinement([[1, 0], [0, 1]], [3, 2], [[1, 1]], [3])
    array([2., 1.])
    """
    problem = scaled_problem(A, b, H, g)
    system, p = _NullSpaceSystem(problem.A, problem.H), len(problem.H)
    residuals = AugmentedResiduals(np.vstack([problem.H, problem.A]), constraints=p)
    right_side = np.vstack([problem.g, problem.b])

    def corrections(x: Array, multipliers: Array, r: Array) -> tuple[Array, Array, Array]:
        return system.solve(*residuals(right_side, x, np.vstack([multipliers, r])))

    first = system.solve(right_side, np.zeros_like(problem.H[:1].T))
    return problem.solution(refine(corrections, first))


class _NullSpaceSystem:
    """The three equations in the unknowns Qᴴx, where Hᴴ = Q S: H fixes the first p of them."""

    def __init__(self, A: Array, H: Array) -> None:
        self.constraints = HouseholderQR(H.conj().T, pivoting=True)
        rotated = self.constraints.apply(A.conj().T, adjoint=True).conj().T
        self.fixed, free = np.hsplit(rotated, [len(H)])
        self.free = HouseholderQR(free, pivoting=True) if free.size else None

    def solve(self, f: Array, h: Array) -> tuple[Array, Array, Array]:
        """``x, μ, r`` with [H x; r + A x] = f and Hᴴμ + Aᴴr = h."""
        p = self.fixed.shape[1]
        y = self.constraints.divide(f[:p], adjoint=True)
        h = self.constraints.apply(h, adjoint=True)
        r = f[p:] - self.fixed @ y
        if self.free is not None:
            rest, r = solve_augmented(self.free, r, h[p:])
            y = np.vstack([y, rest])
        multipliers = self.constraints.divide(h[:p] - self.fixed.conj().T @ r)
        return self.constraints.apply(y), multipliers, r
