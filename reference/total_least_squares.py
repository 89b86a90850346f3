"""The total least squares solution."""

import numpy as np
from flint import arb, ctx

from matassay._errors import InputError

from ._balls import EXACT_BITS, Array, adjoint, balls, entries, normalized, to_mpmath
from ._eigenpairs import eigenpairs
from .rank import exact_rank

#: The last component of the singular vector may be this many digits below its norm.
_GUARD = 25


def total_least_squares(A: Array, b: Array, rows: Array, columns: Array, digits: int) -> Array:
    """x from the confirmed least eigenvector of CᴴC, with C = diag(rows)·[A b]·diag(columns).

    CᴴC is formed exactly. The weighted [x; −1] is correct to `digits` digits of its norm.
    """
    data = np.column_stack([A, b])
    with ctx.workprec(2 * EXACT_BITS):
        C = balls(np.diag(rows)) * balls(data) * balls(np.diag(columns))
        gram = adjoint(C) * C
    rough = normalized(rows)[:, None] * normalized(data) * normalized(columns)
    start = np.linalg.svd(rough, full_matrices=len(A) <= A.shape[1])[2].conj().T
    pairs = eigenpairs(gram, start, exact_rank(data), digits + _GUARD)
    with ctx.workprec(pairs.bits):
        (least, second), v = pairs.values[:2], entries(pairs.vectors)[:, 0]
        if not second - least > second * arb(10) ** -digits:
            raise InputError("the least singular value is multiple, so x is not unique")
        if not abs(v[-1]) > arb(10) ** -_GUARD:
            raise InputError("the total least squares problem has no solution")
        z = v * entries(balls(columns))[:, 0]
        return to_mpmath(-z[:-1] / z[-1], digits)
