from typing import NamedTuple

from numpy.typing import ArrayLike

from matassay import implementation

from .._common.arrays import Array, times_power_of_two
from .._common.householder import HouseholderQR
from ._constraints import scaled_problem


class LagrangeSolution(NamedTuple):
    x: Array
    #: λ, with AᴴA x + Hᴴλ = Aᴴb.
    multipliers: Array
    #: The solution without the constraints.
    unconstrained: Array


@implementation(
    "constrained-lstsq",
    name="lagrange-constrained-qr",
    requires={"tall", "full-rank"},
    claim="squared",
    source="Golub (1965), §7",
)
def lagrange_constrained_qr(
    A: ArrayLike, b: ArrayLike, H: ArrayLike, g: ArrayLike
) -> LagrangeSolution:
    """``x, multipliers, unconstrained``: minimize ‖b − A x‖ subject to H x = g (Golub 1965, §7).

    With A = Q R and z the unconstrained solution, the triangle K of W = R⁻ᴴHᴴ gives the
    multipliers from KᴴKλ = H z − g, and x = z − R⁻¹Wλ. The paper's last formula lacks the
    transpose on H.

    A control: by passing through z it pays for the condition of A, even where the constraints
    remove it. Raises `LinAlgError` if a column of A or a row of H vanishes in the reduction.

    >>> lagrange_constrained_qr([[1, 0], [0, 1]], [1, 2], [[1, 1]], [1]).multipliers
    array([1.])
    """
    problem = scaled_problem(A, b, H, g)
    qr = HouseholderQR(problem.A, pivoting=True)
    z = qr.solve(problem.b)
    W = qr.divide(problem.H.conj().T, adjoint=True)
    K = HouseholderQR(W, pivoting=True)
    multipliers = K.divide(K.divide(problem.H @ z - problem.g, adjoint=True))
    return LagrangeSolution(
        problem.solution(z - qr.divide(W @ multipliers)),
        times_power_of_two(multipliers[:, 0], problem.of_multipliers),
        problem.solution(z),
    )
