import numpy as np
from numpy.typing import ArrayLike

from matassay import implementation

from .._common.arrays import Array, normalized, times_power_of_two
from ._bases import householder_basis, mgs_basis, pair, truncated_svd


def _paired(QA: Array, QB: Array) -> tuple[Array, Array, Array]:
    """``Y_A, cosines, Y_B``: the principal vectors in the two bases, by (10)."""
    YA, cosines, YBh = np.linalg.svd(QA.conj().T @ QB, full_matrices=False)
    return YA, np.minimum(cosines, 1), YBh.conj().T


def _vectors(QA: Array, QB: Array) -> tuple[Array, Array, Array]:
    YA, cosines, YB = _paired(QA, QB)
    return QA @ YA, cosines, QB @ YB


@implementation(
    "principal-vectors",
    name="vectors-householder",
    claim="relative",
    source="Björck and Golub (1973), Theorem 1",
)
def principal_vectors(A: ArrayLike, B: ArrayLike) -> tuple[Array, Array, Array]:
    """``U, c, V``: orthonormal columns in the ranges of A and B, with UᴴV = diag(c).

    They come from the SVD of Q_AᴴQ_B, on Householder's bases (Björck and Golub 1973, Theorem 1).
    Raises `LinAlgError` if the columns of A, or of B, are dependent to working precision.

    >>> U, c, V = principal_vectors([[1, 1], [0, 1], [0, 0]], [[0], [3], [4]])
    >>> abs(U.T).round(12), c
    (array([[0., 1., 0.]]), array([0.6]))
    """
    return _vectors(*map(householder_basis, pair(A, B)))


@implementation(
    "principal-vectors", name="vectors-mgs", claim="squared", source="Björck and Golub (1973), §5"
)
def principal_vectors_mgs(A: ArrayLike, B: ArrayLike) -> tuple[Array, Array, Array]:
    """`principal_vectors`, with bases by modified Gram–Schmidt (Björck and Golub 1973, §5).

    A control: the cosines are as good, but the vectors are orthogonal only to κu.

    >>> principal_vectors_mgs([[1, 1], [0, 1], [0, 0]], [[0], [3], [4]])[1]
    array([0.6])
    """
    return _vectors(*map(mgs_basis, pair(A, B)))


def canonical_weights(
    A: ArrayLike, B: ArrayLike, *, rcond: float | None = None
) -> tuple[Array, Array, Array]:
    """``X, c, Y``: A X and B Y are principal vectors, and c holds the canonical correlations.

    The weights are those of least norm, (34) of Björck and Golub (1973), which at full rank are
    those of their (27). `rcond` decides the ranks as in `angles_rank_svd`. The products A X and
    B Y are orthogonal only to κu.

    >>> X, c, Y = canonical_weights([[1, 1], [0, 0]], [[3], [4]])
    >>> abs(X.T), c, abs(Y)
    (array([[0.5, 0.5]]), array([0.6]), array([[0.2]]))
    """
    (first, of_A), (second, of_B) = map(normalized, pair(A, B))
    (QA, sA, VAh), (QB, sB, VBh) = truncated_svd(first, rcond), truncated_svd(second, rcond)
    YA, cosines, YB = _paired(QA, QB)
    X, Y = (VAh.conj().T / sA) @ YA, (VBh.conj().T / sB) @ YB
    return times_power_of_two(X, -of_A), cosines, times_power_of_two(Y, -of_B)
