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
    args = tuple(a.copy("K") if _is_plain_array(a) else copy.deepcopy(a) for a in problem.args)
    return args, copy.deepcopy(problem.options) if problem.options else {}


def _is_plain_array(value: Any) -> bool:
    return type(value) is np.ndarray and value.dtype != object


@contextmanager
def contained() -> Iterator[None]:
    """Silence what the body prints or warns, and undo its changes to precision and error state."""
    sink = io.StringIO()
    with (
        mp.workprec(mp.prec),
        np.errstate(all="ignore"),
        warnings.catch_warnings(action="ignore"),
        redirect_stdout(sink),
        redirect_stderr(sink),
    ):
        yield


@contextmanager
def random_state_kept() -> Iterator[None]:
    """Around a whole run and not each call: it is slow, and `call` reseeds anyway."""
    numpy_state, python_state = np.random.get_state(), random.getstate()  # noqa: NPY002
    try:
        yield
    finally:
        np.random.set_state(numpy_state)  # noqa: NPY002
        random.setstate(python_state)
