"""What the inversions share: scaling, and the product that their improvements rest on."""

from collections.abc import Callable

import numpy as np
from numpy.linalg import LinAlgError
from numpy.typing import ArrayLike

from .._common.arrays import Array, matrix, normalized, require_square, times_power_of_two
from .._common.cholesky import equilibrated
from .._common.doubled import doubled_residual


def invert_scaled(method: Callable[[Array], Array], A: ArrayLike) -> Array:
    """Run ``method(M) -> M⁻¹`` on a normalized copy of square A."""
    M, e = normalized(matrix(A))
    require_square(M)
    with np.errstate(over="ignore", invalid="ignore"):
        return _finite(times_power_of_two(method(M), -e))


def invert_definite(method: Callable[[Array], Array], A: ArrayLike) -> Array:
    """Run ``method(K) -> K⁻¹`` on Hermitian A scaled to a diagonal of order 1."""
    K, s = equilibrated(A)
    with np.errstate(over="ignore", invalid="ignore"):
        X = method(K)
        X *= s
        X *= s[:, None]
        return _finite(X)


def _finite(X: Array) -> Array:
    if not np.isfinite(X).all():
        raise LinAlgError(f"the inverse overflows {X.dtype}")
    return X


def require_lower(X: Array, like: Array, name: str) -> None:
    if X.shape != like.shape or np.triu(X, 1).any() or not X.diagonal().all():
        raise ValueError(f"{name} must be nonsingular, lower triangular and of order {len(like)}")


def doubled_triple_product(X: Array, M: Array, Y: Array) -> Array:
    """X M Y with its cancellation done in doubled precision, and then rounded."""
    high = M @ Y
    minus_low = doubled_residual(M, Y, high)
    return doubled_residual(-X, high, -X @ minus_low)
