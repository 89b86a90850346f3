"""Calling an implementation so that nothing it does reaches another result."""

import copy
import io
import random
import warnings
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout
from dataclasses import dataclass
from typing import Any

import numpy as np
from mpmath import mp

from ._errors import one_line
from ._task import Task


@dataclass(frozen=True)
class Answered:
    answer: Any


@dataclass(frozen=True)
class Malformed:
    message: str


@dataclass(frozen=True)
class Raised:
    kind: str
    message: str
    #: Whether it is how numerical code declines an input: LinAlgError and its relatives.
    refusal: bool


@dataclass(frozen=True)
class Lost:
    """The call never came back."""

    cause: str
    message: str


Outcome = Answered | Malformed | Raised | Lost


def call(function: Callable[..., Any], problem: Task, seed: str) -> Outcome:
    """`seed` sets the global generators, so that calls differ and yet can be repeated."""
    args, options = fresh_input(problem)
    with contained():
        number = zlib.crc32(seed.encode(errors="replace"))
        np.random.seed(number)  # noqa: NPY002
        random.seed(number)
        try:
            output = function(*args, **options)
        except (Exception, SystemExit) as error:
            return raised(error)
        try:
            return Answered(problem.read(output))
        except Exception as error:
            return Malformed(str(error) if isinstance(error, ValueError) else one_line(error))


def raised(error: BaseException) -> Raised:
    refusal = isinstance(error, ValueError | ArithmeticError)
    return Raised(type(error).__name__, one_line(error), refusal)


def fresh_input(problem: Task) -> tuple[tuple[Any, ...], dict[str, Any]]:
    return copy.deepcopy((problem.args, problem.options))


@contextmanager
def contained() -> Iterator[None]:
    """Silence what the body prints or warns, and undo its changes to global numerical state."""
    sink = io.StringIO()
    numpy_seed, python_seed = np.random.get_state(), random.getstate()  # noqa: NPY002
    try:
        with (
            mp.workprec(mp.prec),
            np.errstate(all="ignore"),
            warnings.catch_warnings(action="ignore"),
            redirect_stdout(sink),
            redirect_stderr(sink),
        ):
            yield
    finally:
        np.random.set_state(numpy_seed)  # noqa: NPY002
        random.setstate(python_seed)
