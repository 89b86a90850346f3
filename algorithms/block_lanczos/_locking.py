import math
from typing import Any

import numpy as np

from matassay import implementation

from ._pairs import RitzPairs
from ._problem import Problem, count
from ._recurrence import Recurrence
from ._restarted import MOST_CYCLES, working_vectors


@implementation(
    "extreme-eig", name="block-lanczos-locking", source="Golub and Underwood (1977), end of §2"
)
def block_lanczos_locking(
    A: Any,
    k: int,
    *,
    tol: float = 1e-8,
    block_size: int | None = None,
    vectors: int | None = None,
    maxiter: int = MOST_CYCLES,
    seed: int = 0,
) -> RitzPairs:
    """As `block_lanczos_restarted`, but converged pairs are frozen, so the block may be below k.

    The paper only outlines this. Here the leading Ritz pairs lock at tol/√k, because their errors
    enter the residuals of later ones. Locked vectors count among the `vectors`, and the block
    shrinks to the pairs still wanted, or to half the room that is left. With a block smaller than
    a multiplicity it can skip a copy and still report success.

    >>> import numpy as np
    >>> A = np.diag([1.0, 2.0, 3.0, *np.linspace(4, 5, 97)])
    >>> block_lanczos_locking(A, 3, block_size=2, vectors=12).values.round(6)
    array([1., 2., 3.])
    """
    problem = Problem(A, k, tol, seed)
    p = min(count("block_size", block_size, k), problem.n)
    q, most = working_vectors(vectors, p, k + 1), count("maxiter", maxiter, MOST_CYCLES)
    lanczos = Recurrence(problem, min(problem.n, q + p))
    values, X = np.empty(k, problem.dtype.type(0).real.dtype), problem.random(min(p, q // 2))
    for cycle in range(1, most + 1):
        lanczos.start(X)
        lanczos.fill(q)
        ritz, done = lanczos.ritz(), lanczos.locked
        X = lanczos.vectors(ritz, k - done)
        small = ritz.residuals[: len(X)] <= max(problem.goal / math.sqrt(k), problem.floor)
        new = int(np.logical_and.accumulate(small).sum())
        values[done : done + len(X)] = ritz.values[: len(X)]
        if done + new == k or cycle == most:
            break
        lanczos.lock(X[:new])
        width = min(p, k - lanczos.locked, (q - lanczos.locked) // 2) or 1
        X = X[new : new + width]
        X = np.vstack([X, problem.random(width - len(X))])
    if done + len(X) < k:
        raise np.linalg.LinAlgError(f"{most} cycles with {q} vectors gave fewer than {k} pairs")
    return problem.result(values, np.vstack([lanczos.basis[:done], X]), done + new == k, cycle)
