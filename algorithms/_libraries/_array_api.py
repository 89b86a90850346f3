"""The ``linalg`` of the array API standard, which the other array libraries vary."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import partial
from types import ModuleType
from typing import Any

from array_api_compat import array_namespace

from matassay import InputError
from matassay.algorithms._common.known import pivot_growth

from ._library import Routine

FLOATS = ("float64", "float32", "complex128", "complex64")
SIDES = {"accepts": "several-right-sides"}


def plainly(function: Any, *args: Any, **options: Any) -> Any:
    return function(*args, **options)


def thin(function: Any, A: Any) -> Any:
    return function(A, full_matrices=False)


def by_columns(function: Any, A: Any, b: Any, **options: Any) -> Any:
    """A stack of vectors would be taken for one matrix."""
    if b.ndim == A.ndim - 1 > 1:
        return function(A, b[..., None], **options)[..., 0]
    return function(A, b, **options)


@dataclass(frozen=True)
class Row:
    """How a library serves one task."""

    attribute: str
    #: It is called with the library's function, and then with the task's arguments.
    adapter: Callable[..., Any] = plainly
    declared: Mapping[str, Any] = field(default_factory=dict)
    #: Whether the library promises to take stacks.
    stacks: bool = True


STANDARD = {
    "solve": Row(
        "solve", by_columns, SIDES | {"known": pivot_growth("backward error", "forward error")}
    ),
    "inverse": Row("inv", declared={"known": pivot_growth("forward error")}),
    "cholesky": Row("cholesky"),
    "qr": Row("qr"),
    "eigh": Row("eigh"),
    "eigvalsh": Row("eigvalsh"),
    "eig": Row("eig"),
    "eigvals": Row("eigvals"),
    "svd": Row("svd", thin),
    "svdvals": Row("svdvals"),
    "pinv": Row("pinv"),
    "matmul": Row("matmul"),
    "det": Row("det"),
    "slogdet": Row("slogdet"),
    # A stack of vectors cannot be told from a matrix.
    "norm": Row("vector_norm", stacks=False),
}
LU = Row("lu", declared={"known": pivot_growth("backward error")})


def matmul_in(*dtypes: str) -> dict[str, Row]:
    return {"matmul": Row("matmul", declared={"dtypes": dtypes})}


def routines(module: ModuleType) -> Iterator[Routine]:
    name = module.__name__
    try:
        namespace = array_namespace(module.asarray([1.0]))
    except Exception:
        namespace = module
    home = module if hasattr(module, "linalg") else namespace
    if not (hasattr(module, "asarray") and hasattr(home, "linalg")):
        raise InputError(f"{name} does not follow the array API: it needs asarray and linalg")
    if namespace.__name__ == f"array_api_compat.{name}":
        # That holds the standard's conventions for a library that has others.
        home = namespace
    dtypes = [dtype for dtype in FLOATS if hasattr(namespace, dtype)] or FLOATS[:1]
    yield from listed(home.linalg, STANDARD, dtypes, name, f"{name}.linalg")


def listed(
    home: Any, rows: Mapping[str, Row], dtypes: Iterable[str], arrays: str = "", prefix: str = ""
) -> Iterator[Routine]:
    """Those of `rows` that the module `home` has, and again for stacks."""
    for task, row in rows.items():
        if hasattr(home, row.attribute):
            name = f"{prefix or home.__name__}.{row.attribute}"
            function = partial(_call, home, row.attribute, row.adapter)
            declared = {"dtypes": dtypes, "arrays": arrays, "source": name, **row.declared}
            yield Routine(task, name, function, declared)
            if row.stacks:
                yield Routine(task, f"{name}-batched", function, declared | {"batched": True})


def _call(home: Any, attribute: str, adapter: Any, *args: Any, **options: Any) -> Any:
    """A module can be sent to another process, which not every compiled function can."""
    return adapter(getattr(home, attribute), *args, **options)
