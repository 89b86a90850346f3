"""JAX's routines."""

from collections.abc import Iterator
from importlib import import_module
from types import ModuleType

from ._array_api import FLOATS, LU, SIDES, STANDARD, Row, by_columns, listed, matmul_in
from ._library import Routine

_NUMPY = STANDARD | {
    **matmul_in(*FLOATS, "float16", "bfloat16"),
    "lstsq": Row("lstsq", declared=SIDES, stacks=False),
}
# It documents a cap of 16 squarings.
_EXPM = Row("expm", declared={"requires": {"modest-norm"}})
_SCIPY = {"expm": _EXPM, "lu": LU, "triangular-solve": Row("solve_triangular", by_columns, SIDES)}


def routines(jax: ModuleType) -> Iterator[Routine]:
    # It takes integers too, but computes with them in a precision that depends on its settings.
    for home, rows in (("jax.numpy.linalg", _NUMPY), ("jax.scipy.linalg", _SCIPY)):
        yield from listed(import_module(home), rows, FLOATS, "jax")
