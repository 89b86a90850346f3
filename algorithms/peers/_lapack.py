"""Calling LAPACK's drivers through SciPy."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.linalg import LinAlgError
from scipy.linalg import get_lapack_funcs

from matassay import implementation

from .._common.arrays import Array


def peer(task: str, name: str, routine: str, **declared: Any) -> Callable[[Any], Any]:
    """The decorator of a library routine. It runs in float64, and in any dtype asked for."""
    return implementation(task, name=name, source=routine, **declared)


def driver(name: str, A: Array, *args: Any, **options: Any) -> list[Any]:
    """The outputs of the driver for A's dtype, without its ``info``."""
    if A.dtype.kind == "c":
        name = name.replace("sy", "he").replace("sb", "hb")
    *outputs, info = get_lapack_funcs(name, (A,))(*args, **options)
    # The expert drivers report n + 1 as a warning of ill conditioning, beside a solution.
    if info and not (name.endswith("svx") and info == len(A) + 1):
        raise LinAlgError(f"LAPACK's {name} stopped with info = {info}")
    return outputs


def bands(A: Array, *, lower_only: bool = False) -> tuple[int, int, Array]:
    """The numbers of sub- and superdiagonals, and A in band storage."""
    rows, columns = np.nonzero(np.tril(A) if lower_only else A)
    lower, upper = (rows - columns).max(initial=0), (columns - rows).max(initial=0)
    stored = np.zeros((lower + upper + 1, len(A)), A.dtype)
    stored[upper + rows - columns, columns] = A[rows, columns]
    return lower, upper, stored
