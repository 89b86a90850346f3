"""JAX's routines."""

from collections.abc import Iterator
from importlib import import_module
from types import ModuleType

from ._array_api import FLOATS, LU, SIDES, STANDARD, Row, listed
from ._library import Routine

_NUMPY = STANDARD | {"lstsq": Row("lstsq", declared=SIDES, stacks=False)}
_SCIPY = {"lu": LU}


def routines(jax: ModuleType) -> Iterator[Routine]:
    # It takes integers too, but computes with them in a precision that depends on its settings.
    for home, rows in (("jax.numpy.linalg", _NUMPY), ("jax.scipy.linalg", _SCIPY)):
        yield from listed(import_module(home), rows, FLOATS, "jax")
