"""Peers for `expm`."""

import scipy.linalg
import scipy.sparse.linalg

from matassay.algorithms._common.arrays import Array
from matassay.algorithms._common.known import MOST_DIGITS, loses

from .._lapack import peer

#: Both are in SciPy 1.15 to 1.18. docs/findings.md reproduces them.
_FAULTS = {
    "confluent,triangular": loses(
        "it recomputes the superdiagonal by a divided difference, which cancels",
        MOST_DIGITS,
        "forward error",
    ),
    "large-norm,real": loses(
        "in real arithmetic its approximant of degree 13 errs by up to 1e-12", 1e3, "forward error"
    ),
}


@peer("expm", "scipy-expm", "scipy.linalg.expm", known=_FAULTS)
def scipy_expm(A: Array) -> Array:
    return scipy.linalg.expm(A)


@peer("expm", "scipy-sparse-expm", "scipy.sparse.linalg.expm")
def sparse_expm(A: Array) -> Array:
    """Other code for the same method, that of Al-Mohy and Higham (2009). It takes dense A too."""
    return scipy.sparse.linalg.expm(A)
