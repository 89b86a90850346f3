"""NumPy's routines."""

from collections.abc import Iterator
from types import ModuleType
from typing import Any

import numpy as np

from ._array_api import FLOATS, SIDES, STANDARD, Row, listed, matmul_in
from ._library import Routine

DTYPES = (*FLOATS, "int64", "int32")


def usual_cutoff(A: Any) -> float:
    """The standard's, relative to the largest singular value."""
    return max(A.shape[-2:]) * float(np.finfo(np.result_type(A, 1.0)).eps)


def _pinv(function: Any, A: Any, *, rtol: Any = None) -> Any:
    """Its own default of 1e-15 is documented, and inverts the noise of single precision."""
    return function(A, usual_cutoff(A) if rtol is None else rtol)


_ROWS = STANDARD | {
    **matmul_in(*DTYPES, "float16"),
    "lstsq": Row("lstsq", declared=SIDES, stacks=False),
    "pinv": Row("pinv", _pinv),
    "norm": Row("norm", stacks=False),
}


def routines(numpy: ModuleType) -> Iterator[Routine]:
    yield from listed(numpy.linalg, _ROWS, DTYPES)
