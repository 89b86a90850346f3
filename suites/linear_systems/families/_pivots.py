"""Well-conditioned matrices on which elimination must find the right pivot."""

from typing import Any

import numpy as np
from numpy.random import Generator

from matassay.suites.kit.arithmetic import Array
from matassay.suites.kit.drawing import gaussian, product
from matassay.suites.matrices._designed import LADDER, designed_matrix, rung
from matassay.suites.matrices._grids import grid

PIVOT_LADDER = (
    grid(n=[2, 3, 7], pivot=LADDER)
    + grid(n=[4, 7, 19, 35, 67, 131], pivot=1e-10, step=["middle", "late"])
    + grid(n=[4, 19, 35, 67, 131], pivot=1e-10)
    + grid(n=[19, 35], multiplier=[1.9, 9.0])
    # Cofactors cancel only if two singular values are small.
    + grid(n=[3, 4, 7], spectrum="dominant", gap=LADDER[:3])
)


def pivoting_matrix(
    rng: Generator,
    dtype: Any,
    pivot: float = 0.0,
    step: str = "first",
    multiplier: float = 0.0,
    **row: Any,
) -> Array:
    """A general designed matrix, unless `pivot` or `multiplier` is given.

    At that `step` every candidate is of the size `pivot` but the last, which is negative, or
    imaginary. A search that is content with the diagonal meets `multiplier` at every step.
    """
    n = row["n"]
    if multiplier:
        A = np.eye(n) / multiplier - np.eye(n, k=-1) + 0 * gaussian(rng, dtype, 1)
        A[:, -1] += 1 + gaussian(rng, dtype, n) / 8
        return A
    if not pivot:
        return designed_matrix(rng, dtype, "general", **row)
    k = {"first": 0, "middle": n // 2 - 1, "late": n - 2}[step]
    A = gaussian(rng, dtype, n, n) / (8 * n**0.5)
    A[:k, :k] = np.eye(k)
    A[k:, k:] += np.eye(n - k, k=1)
    A[k:, k] = rung(pivot, dtype) * rng.uniform(0.5, 1, n - k)
    A[-1, k] = -1j if A.dtype.kind == "c" else -1
    A[k:, k:] += product(A[k:, :k], A[:k, k:])
    return A
