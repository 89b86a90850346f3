"""The exact rank of a floating-point matrix."""

import numpy as np
from flint import nmod_mat
from scipy.linalg import get_lapack_funcs

from .balls import Array, normalized, widened

# Rank modulo a prime is the true rank unless the prime divides every largest minor, a chance
# of about 2^-62 for a prime with no pattern in its bits. As it is 5 modulo 8, 2 is not a
# square, which gives a square root of -1 to stand for i.
_PRIME = 3141592653589793573
_I = pow(2, (_PRIME - 1) // 4, _PRIME)


def exact_rank(A: Array) -> int:
    if _clearly_full_rank(A):
        return min(A.shape)
    return int(residues(A).rank())


def skeleton(A: Array) -> tuple[list[int], list[int]]:
    """Indices of rows and of columns that are bases of the row and the column space."""
    rank = exact_rank(A)
    return column_basis(A.T, rank), column_basis(A, rank)


def column_basis(A: Array, rank: int) -> list[int]:
    """Indices of the columns that are independent of those before them."""
    if rank in (0, A.shape[1]) or _clearly_full_rank(A[:, :rank]):
        return list(range(rank))
    echelon, _ = residues(A).rref()
    return [next(j for j in range(i, A.shape[1]) if echelon[i, j] != 0) for i in range(rank)]


def _clearly_full_rank(A: Array) -> bool:
    unit = normalized(A)
    return shows_full_rank(unit, inverse_triangle(unit))


def triangle(A: Array) -> Array:
    """The square R of A = Q R, or of Aᵀ = Q R if A is wide. It has the singular values of A."""
    tall = _tall(A)
    n = tall.shape[1]
    factors = get_lapack_funcs("geqrt", (tall,))(min(n, 64), tall)[0]
    # Transposed twice, it keeps the order that LAPACK needs.
    return np.tril(factors[:n].T).T


def inverse_triangle(A: Array) -> Array:
    """The inverse of the `triangle`. It is not finite if that is singular."""
    R = triangle(A)
    inverse, singular = get_lapack_funcs("trtri", (R,))(R, overwrite_c=True)
    return np.full_like(R, np.inf) if singular else inverse


@np.errstate(all="ignore")
def shows_full_rank(unit: Array, inverse: Array) -> bool:
    """Whether the `inverse_triangle` of a matrix of order 1 is too small for it to be deficient."""
    # Reflections err relative to each column, unless it nears underflow. With columns of unit
    # length, the least singular value is at least 1/bound.
    lengths = np.linalg.norm(_tall(unit), axis=0)
    bound = np.linalg.norm(lengths * np.linalg.norm(inverse, axis=1))
    return bool(lengths.min() > 1e-100 and 100 * max(unit.shape) * np.finfo(float).eps * bound < 1)


def _tall(A: Array) -> Array:
    return A if A.shape[0] >= A.shape[1] else A.T


def residues(A: Array) -> nmod_mat:
    def real_residues(part: Array) -> Array:
        fractions, exponents = np.frexp(part)
        distinct, where = np.unique(exponents.ravel(), return_inverse=True)
        powers = np.array([pow(2, int(e), _PRIME) for e in distinct], dtype=object)
        return np.ldexp(fractions, 53).astype(np.int64).ravel().astype(object) * powers[where]

    A = widened(A)
    residues = real_residues(A.real)
    if A.dtype.kind == "c":
        residues = residues + _I * real_residues(A.imag)
    return nmod_mat(*A.shape, (residues % _PRIME).tolist(), _PRIME)
