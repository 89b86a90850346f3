from typing import Any

from matassay import implementation

from ._pairs import RitzPairs
from ._problem import Problem, count
from ._recurrence import Recurrence

MOST_CYCLES = 500


def working_vectors(given: int | None, block_size: int, least: int) -> int:
    """The paper's q. A cycle gains like the square of its steps, so the default allows 20."""
    return count("vectors", given, max(60, 20 * block_size, 2 * least), least)


@implementation(
    "extreme-eig", name="block-lanczos-restarted", source="Golub and Underwood (1977), §2"
)
def block_lanczos_restarted(
    A: Any,
    k: int,
    *,
    tol: float = 1e-8,
    block_size: int | None = None,
    vectors: int | None = None,
    maxiter: int = MOST_CYCLES,
    seed: int = 0,
) -> RitzPairs:
    """The k least eigenpairs by the iterative block Lanczos method, in bounded memory.

    Each of at most `maxiter` cycles builds a basis of at most `vectors` vectors, and the next
    starts from the least `block_size` ≥ k Ritz vectors. The paper reads the residuals off the
    next cycle's first step; here (2.14) gives the same ones a step sooner. It is slow if the
    eigenvalue after the block lies close to the kth.

    >>> import numpy as np
    >>> A = np.diag([0.0, 0.0, *np.linspace(1, 2, 98)])
    >>> abs(block_lanczos_restarted(A, 3).values).round(6)
    array([0., 0., 1.])
    """
    problem = Problem(A, k, tol, seed)
    p = min(count("block_size", block_size, k, k), problem.n)
    q = working_vectors(vectors, p, 2 * p)
    lanczos, X = Recurrence(problem, min(problem.n, q + p)), problem.random(p)
    cycles, most, converged = 0, count("maxiter", maxiter, MOST_CYCLES), False
    while cycles < most and not converged:
        lanczos.start(X)
        lanczos.fill(q)
        ritz = lanczos.ritz()
        X, cycles = lanczos.vectors(ritz, p), cycles + 1
        converged = bool((ritz.residuals[:k] <= problem.goal).all())
    return problem.result(ritz.values[:k], X[:k], converged, cycles)
