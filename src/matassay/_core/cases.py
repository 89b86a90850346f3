"""Cases: a task posed on one input, under a stable and readable id."""

import hashlib
import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache, partial
from typing import Any

import numpy as np

from .degenerate import Empty, NonFinite
from .errors import InputError
from .layouts import Stored, as_given, is_half
from .registry import Parameters
from .task import Task

#: A dense matrix of this many entries takes 800 MB.
MOST_DENSE_ENTRIES = 10**8
#: Properties of any task's input that its values do not show, each with its opposite.
ODDITIES = {
    "noncontiguous": "contiguous",
    "noncanonical": "canonical",
    "empty": "nonempty",
    "nonfinite": "finite",
    "several-right-sides": "one-right-side",
}


@dataclass(frozen=True, eq=False)
class Case:
    task: type[Task]
    family: str
    label: str
    dtype: str
    args: tuple[Any, ...]
    options: Mapping[str, Any] = field(default_factory=dict)
    #: The properties that its family declares.
    declared: frozenset[str] = frozenset()
    #: The command-line words that select it, for rerun commands.
    selector: tuple[str, ...] = ()
    #: Published values of the answer, as decimal text.
    certified: tuple[str, ...] = ()
    #: What its family was called with.
    parameters: Parameters = field(default_factory=dict)
    #: Whether a family of the catalogue made it.
    built_in: bool = False
    #: Each argument as a function gets it, where that is not a plain copy.
    stored: tuple[Stored | None, ...] = ()
    #: The NaN or infinity that `stored` holds, and `args` does not.
    poison: float | None = None
    #: Whether it is to be judged without a reference, to save time.
    backward_only: bool = False
    #: Whether, short of that, it is to get a reference however large it is.
    all_digits: bool = False

    @cached_property
    def id(self) -> str:
        return "/".join(filter(None, [self.task.name, self.family, self.label, self.dtype]))

    # Only the latest problem is kept, because judging fills it with large arrays.
    @lru_cache(maxsize=1)  # noqa: B019
    def pose(self) -> Task:
        problem: Task
        if self._is_empty:
            problem = Empty(self.task, *self.args)
        else:
            problem = self.task(*self.args, **self.options)
        if self.backward_only:
            vars(problem)["too_costly"] = lambda: True
        problem._backward_only, problem._all_digits = self.backward_only, self.all_digits
        problem._stored = tuple(map(_as_posed, self.stored, problem.args))
        return problem if self.poison is None else NonFinite(problem, self.poison)

    @property
    def oddities(self) -> set[str]:
        """Those of `ODDITIES` that it has."""
        stored = [own for own in self.stored if own]
        holds = {
            "noncontiguous": not all(own.is_contiguous for own in stored),
            "noncanonical": not all(own.is_canonical for own in stored),
            "empty": self._is_empty,
            "nonfinite": self.poison is not None,
            "several-right-sides": self.built_in and "sides" in self.parameters,
        }
        return {tag for tag in holds if holds[tag]}

    @property
    def _is_empty(self) -> bool:
        return self.task._takes_empty and any(0 in getattr(a, "shape", ()) for a in self.args)

    def as_given(self, given: Sequence[Any], *, promoted: bool = True) -> "Case":
        """With its arguments handed over in the layouts and integer types of a user's arrays."""
        stored = tuple(map(partial(as_given, promoted=promoted), given, self.pose().args))
        arrays = [
            own
            for own, arg in zip(stored, self.args, strict=False)
            if is_array(arg) or is_half(arg) or isinstance(arg, list)
        ]
        if arrays and all(own and own.value.dtype.itemsize <= 2 for own in arrays):
            # SciPy and LAPACK's wrappers take integers this narrow for single precision.
            args = tuple(cast(arg, "float32") for arg in self.args)
            halves = [own.value.dtype.name for own in arrays if own and is_half(own.value)]
            return replace(self, args=args, stored=stored, dtype=min(halves, default=self.dtype))
        return replace(self, stored=stored) if any(stored) else self


def _as_posed(stored: Stored | None, taken: Any) -> Stored | None:
    """A task may make one argument real beside complex ones."""
    if stored and np.iscomplexobj(stored.value) and not np.iscomplexobj(taken):
        return replace(stored, value=stored.value.real)
    return stored


def seeded(*words: str) -> np.random.Generator:
    digest = hashlib.sha256("/".join(words).encode()).digest()
    return np.random.default_rng(int.from_bytes(digest[:8], "little"))


def label_of(parameters: Parameters) -> str:
    """``{"n": 8, "spectrum": "even", "cond": 1e8}`` reads ``n8-even-cond1e8``."""
    words = []
    for name, value in parameters.items():
        if isinstance(value, bool):
            words.append(name if value else f"no-{name}")
        elif isinstance(value, str):
            words.append(value)
        elif isinstance(value, float) and value and not 0.01 <= abs(value) < 1000:
            scientific = np.format_float_scientific(value, trim="-", exp_digits=1)
            words.append(name + scientific.replace("+", ""))
        else:
            words.append(name + str(value).removesuffix(".0"))
    return re.sub(r"[^\w.+-]", "_", "-".join(words))


def split_options(args: tuple[Any, ...]) -> tuple[tuple[Any, ...], Mapping[str, Any]]:
    """A mapping at the end of the arguments holds the keywords."""
    return (args[:-1], args[-1]) if args and isinstance(args[-1], Mapping) else (args, {})


def as_taken(task: type[Task], array: Any) -> Any:
    """A sparse matrix made dense, unless the task takes it as it is."""
    if task.sparse or not hasattr(array, "toarray"):
        return array
    if math.prod(array.shape) > MOST_DENSE_ENTRIES:
        size = " x ".join(map(str, array.shape))
        raise InputError(
            f"a dense {size} matrix is past the limit of {MOST_DENSE_ENTRIES:.0e} entries"
        )
    return array.toarray()


def is_array(value: Any) -> bool:
    return hasattr(value, "astype") and value.ndim > 0 and value.dtype.kind in "biufc"


def stored_values(array: Any) -> Any:
    """The entries of a dense array, or the stored ones of a sparse one."""
    return array.tocoo().data if hasattr(array, "tocoo") else array


def fits(array: Any, dtype: str) -> bool:
    """Whether `dtype` holds the array's largest entry, and its imaginary part."""
    if array.dtype.kind == "c" and np.dtype(dtype).kind != "c":
        return False
    largest, info = abs(stored_values(array) * 1.0).max(initial=0), np.finfo(dtype)
    return array.dtype == dtype or largest == 0 or float(info.tiny) <= largest <= float(info.max)


def cast(value: Any, dtype: str) -> Any:
    """Arrays and lists in `dtype`, in C order; anything else as it is."""
    if isinstance(value, list) or (isinstance(value, np.ndarray) and value.ndim):
        return np.ascontiguousarray(value, dtype=dtype)
    return value.astype(dtype) if is_array(value) else value
