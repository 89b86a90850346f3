"""PyTorch's routines."""

from collections.abc import Iterator
from dataclasses import replace
from types import ModuleType
from typing import Any

from matassay.algorithms._common.known import HIDDEN_RANK

from ._array_api import FLOATS, LU, SIDES, STANDARD, Row, listed, matmul_in, plainly
from ._library import Routine


def _solution(function: Any, A: Any, b: Any) -> Any:
    return function(A, b).solution


def _upper(function: Any, T: Any, b: Any) -> Any:
    """It takes no vector for a right side."""
    if b.ndim < T.ndim:
        return function(T, b[..., None], upper=True)[..., 0]
    return function(T, b, upper=True)


_ROWS = STANDARD | {
    **matmul_in(*FLOATS, "float16", "bfloat16", "int64", "int32"),
    "solve": replace(STANDARD["solve"], adapter=plainly),
    # On the CPU its default driver is gelsy.
    "lstsq": Row("lstsq", _solution, SIDES | {"known": HIDDEN_RANK}),
    "lu": LU,
    "triangular-solve": Row("solve_triangular", _upper, SIDES),
    "expm": Row("matrix_exp"),
    # Its notes on numerical accuracy show the squares leaving the range.
    "norm": replace(STANDARD["norm"], declared={"requires": {"moderate-scale"}}),
}


def routines(torch: ModuleType) -> Iterator[Routine]:
    yield from listed(torch.linalg, _ROWS, FLOATS, "torch")
