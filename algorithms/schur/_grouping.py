import numpy as np
from numpy.typing import ArrayLike

from .._common.arrays import Array, matrix, normalized, times_power_of_two, unit_roundoff
from ._conditions import schur_eig_condition


def eigenvalue_grouping(A: ArrayLike, digits: float, *, change: float = 0.0) -> list[Array]:
    """The least groups of eigenvalues whose invariant subspaces should have `digits` digits.

    Golub and Wilkinson (1976, (14.15)) couple two eigenvalues if |λᵢ − λⱼ|·max(sᵢ, sⱼ) ≤
    10^digits·u·‖A‖_F. They are also coupled if a `change` of that norm to A could make them meet,
    to first order (14.14). The groups are the transitive closure, in order of their mean's real
    part. It is a heuristic. Each group is an argument for `schur_reorder`.

    >>> A = [[1, 1, 0, 0], [0, 1, 1, 0], [1e-12, 0, 1, 0], [0, 0, 0, 1.01]]
    >>> [len(group) for group in eigenvalue_grouping(A, 8)]
    [3, 1]
    """
    from scipy.sparse.csgraph import connected_components

    if not (0 <= digits < 300 and change >= 0):
        raise ValueError("digits must lie in [0, 300), and change must not be negative")
    B, e = normalized(matrix(A))
    w, s = schur_eig_condition(B)
    gaps, s = abs(w - w[:, None]), s.astype(float)
    limit = 10.0**digits * unit_roundoff(B) * float(np.linalg.norm(B))
    coupled = gaps * np.maximum.outer(s, s) <= limit
    if change:
        coupled |= gaps * np.outer(s, s) <= np.ldexp(change, -e) * np.add.outer(s, s)
    count, labels = connected_components(coupled, directed=False)
    groups = sorted((w[labels == label] for label in range(count)), key=lambda g: g.mean().real)
    return [times_power_of_two(group, e) for group in groups]
