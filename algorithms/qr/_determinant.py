import math

import numpy as np
from numpy.typing import ArrayLike

from matassay import implementation

from .._common.arrays import ALL_DTYPES
from ._triangle import balanced_factorization


def qr_log_determinant(A: ArrayLike) -> float:
    """The natural logarithm of det(AᴴA) = |r₁₁ ⋯ rₙₙ|² (Golub 1965, §6).

    The determinant itself, which the paper forms, soon leaves the floating-point range. The
    result is −inf if a column vanishes exactly.

    >>> round(math.exp(qr_log_determinant([[1, 0], [1, 1], [1, 2]])), 12)
    6.0
    """
    qr, powers = balanced_factorization(A)
    diagonal = abs(qr.columns.diagonal()).astype(float)
    if not diagonal.all():
        return -math.inf
    return 2 * (math.fsum(np.log(diagonal)) + int(powers.sum()) * math.log(2))


@implementation(
    "slogdet",
    name="householder-log-determinant",
    claim="relative",
    requires={"spd"},
    dtypes=ALL_DTYPES,
    source="Golub (1965), §6",
)
def qr_slogdet(A: ArrayLike) -> tuple[float, float]:
    """`qr_log_determinant`, halved (Golub 1965, §6). It gives no sign, so A must be definite.

    >>> round(math.exp(qr_slogdet([[2, 1], [1, 2]])[1]), 12)
    3.0
    """
    return 1.0, qr_log_determinant(A) / 2
