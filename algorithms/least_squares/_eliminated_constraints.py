import numpy as np
from numpy.linalg import LinAlgError
from numpy.typing import ArrayLike

from matassay import implementation

from .._common.arrays import Array
from .._common.cholesky import solve_definite
from .._common.triangular import substitute
from ._constraints import scaled_problem


@implementation(
    "constrained-lstsq", name="eliminated-constraints", claim="squared", source="Golub (1965), §7"
)
def eliminated_constraints(A: ArrayLike, b: ArrayLike, H: ArrayLike, g: ArrayLike) -> Array:
    """Minimize ‖b − A x‖ subject to H x = g, by elimination and then normal equations.

    A control: it is the scheme that Golub (1965, §7) rejects. The paper leaves open which
    unknowns to eliminate; here complete pivoting within H picks them. That tames the growth he
    warns of, and what remains is the squared condition of the normal equations. Raises
    `LinAlgError` when those are not positive definite, or a constraint vanishes.

    >>> eliminated_constraints([[1, 0], [0, 1]], [3, 2], [[1, 1]], [3])
    array([2., 1.])
    """
    problem = scaled_problem(A, b, H, g)
    p, n = problem.H.shape
    M, order = np.block([[problem.H, problem.g], [problem.A, problem.b]]), np.arange(n)
    for k in range(p):
        i, j = k + np.array(np.unravel_index(abs(M[k:p, k:n]).argmax(), (p - k, n - k)))
        if M[i, j] == 0:
            raise LinAlgError("the constraints are rank-deficient: one vanished in the elimination")
        M[[k, i]], order[[k, j]] = M[[i, k]], order[[j, k]]
        M[:, [k, j]] = M[:, [j, k]]
        M[k + 1 :, k + 1 :] -= np.outer(M[k + 1 :, k], M[k, k + 1 :] / M[k, k])
    x = np.zeros((n, 1), M.dtype)
    if p < n:
        normal = M[p:, p:n].conj().T @ M[p:, p:]
        x[p:] = solve_definite(normal[:, :-1], normal[:, -1:])
    x[:p] = substitute(M[:p, :p], M[:p, n:] - M[:p, p:n] @ x[p:], lower=False)
    return problem.solution(x[np.argsort(order)])
