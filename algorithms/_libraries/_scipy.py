"""SciPy's dense routines."""

from collections.abc import Iterator
from dataclasses import replace
from types import ModuleType
from typing import Any

import scipy.linalg
from packaging.version import Version

from ._array_api import LU, SIDES, STANDARD, Row, by_columns, listed
from ._library import Routine
from ._numpy import DTYPES, usual_cutoff


def lower(function: Any, A: Any) -> Any:
    return function(A, lower=True)


def _economic(function: Any, A: Any) -> Any:
    return function(A, mode="economic")


def _lstsq(function: Any, A: Any, b: Any) -> Any:
    """The documented default cutoff, eps, can lie below the noise that it should drop."""
    return by_columns(lambda *args: function(*args, cond=usual_cutoff(A))[0], A, b)


_ROWS = STANDARD | {
    "lstsq": Row("lstsq", _lstsq, SIDES),
    "cholesky": Row("cholesky", lower),
    "lu": LU,
    "triangular-solve": Row("solve_triangular", by_columns, SIDES),
    "qr": Row("qr", _economic),
    "expm": Row("expm"),
    "norm": Row("norm", stacks=False),
}


def routines(module: ModuleType) -> Iterator[Routine]:
    stacks = Version(module.__version__).release >= (1, 16)
    rows = {task: replace(row, stacks=row.stacks and stacks) for task, row in _ROWS.items()}
    yield from listed(scipy.linalg, rows, DTYPES)
