import numpy as np
from numpy.linalg import LinAlgError
from numpy.typing import ArrayLike

from .._common.arrays import Array
from ._block_diagonalize import staircase_block_diagonalize
from ._staircase import Reduction


def jordan_chains(A: ArrayLike, eigenvalues: ArrayLike, tol: float | None = None) -> Reduction:
    """The Jordan form S of A, and the chains X: (A − λI)x₁ = 0, (A − λI)x₂ = x₁, ...

    Golub and Wilkinson (1976, (10.25)–(10.26)) only outline this, and advise against it: X is not
    unique and can be nearly singular, as the result's ``condition`` shows. Here each chain is
    multiplied out from its last vector, which is chosen orthogonal, within its grade, to the longer
    chains. The blocks follow the order of the distinct `eigenvalues`, the longest first.

    >>> jordan_chains([[3, 1, 4], [-1, 1, 2], [0, 0, 5]], [2, 5]).S
    array([[2., 1., 0.],
           [0., 2., 0.],
           [0., 0., 5.]])
    """
    reduction = staircase_block_diagonalize(A, eigenvalues, tol)
    X, S, structure = reduction
    for own, counts in zip(reduction.spans(), structure, strict=True):
        with np.errstate(over="ignore", invalid="ignore"):
            chains = _chains(np.triu(S[own, own], 1), counts)
            X[:, own] = X[:, own] @ np.column_stack([x for chain in chains for x in chain])
        links = [k > 0 for chain in chains for k in range(len(chain))]
        S[own, own] = np.diag(S[own, own].diagonal()) + np.diag(links[1:], 1)
    if not (np.isfinite(X).all() and abs(X).max(axis=0).min() >= np.finfo(X.dtype).tiny):
        raise LinAlgError("a chain leaves the floating-point range: scale A towards norm 1")
    return reduction


def _chains(N: Array, counts: Array) -> list[list[Array]]:
    """The chains of a nilpotent staircase, each starting with its eigenvector."""
    chains: list[list[Array]] = []
    for end, count in zip(np.cumsum(counts)[::-1], counts[::-1], strict=True):
        grade = slice(end - count, end)
        chains = [[N @ chain[0], *chain] for chain in chains]
        taken = np.array([chain[0][grade] for chain in chains], N.dtype).reshape(-1, count)
        for direction in np.linalg.qr(taken.T, mode="complete")[0].T[len(taken) :]:
            last = np.zeros(len(N), N.dtype)
            last[grade] = direction
            chains.append([last])
    return chains
