"""Calling an implementation so that nothing it does reaches another result."""

import copy
import os
import random
import signal
import sys
import warnings
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache
from multiprocessing import parent_process
from typing import Any, TextIO

import numpy as np
from mpmath import mp

from ._cache import fingerprint
from ._errors import one_line
from ._registry import Implementation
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


def call_repeatedly(
    implementation: Implementation,
    problem: Task,
    case_id: str,
    times: int,
    before_call: Callable[[], None],
) -> list[Outcome]:
    """The distinct outcomes. Hidden state shows on the second call."""
    outcomes = []
    for attempt in range(times):
        before_call()
        outcomes.append(_call(implementation, problem, f"{case_id} {attempt}"))
    return list({fingerprint(o): o for o in outcomes}.values()) if times > 1 else outcomes


def _call(implementation: Implementation, problem: Task, seed: str) -> Outcome:
    """`seed` sets the global generators, so that calls differ and yet can be repeated."""
    args, options = fresh_input(problem)
    with contained(implementation.precision):
        number = zlib.crc32(seed.encode(errors="replace"))
        np.random.seed(number)  # noqa: NPY002
        random.seed(number)
        try:
            output = implementation.function(*args, **options)
        except BaseException as error:
            return raised(error)
        return read(problem, output)


def read(problem: Task, output: Any) -> Outcome:
    """A lazy answer runs its own code here."""
    try:
        return Answered(problem.read(output))
    except Exception as error:
        return Malformed(str(error) if isinstance(error, ValueError) else one_line(error))
    except BaseException as error:
        return raised(error)


def raised(error: BaseException) -> Raised:
    """Ctrl-C and a test runner's own signals pass through, but workers never get those."""
    in_worker = signal.getsignal(signal.SIGINT) is signal.SIG_IGN and parent_process()
    if not (in_worker or isinstance(error, Exception | SystemExit)):
        raise error
    refusal = isinstance(error, ValueError | ArithmeticError)
    kind = "MemoryError" if isinstance(error, MemoryError) else type(error).__name__
    return Raised(kind, one_line(error), refusal)


def fresh_input(problem: Task) -> tuple[tuple[Any, ...], dict[str, Any]]:
    # One by one, so that an array that is passed twice becomes two.
    return tuple(map(_copy, problem.args)), {k: _copy(v) for k, v in problem.options.items()}


def _copy(value: Any) -> Any:
    """`deepcopy` alone takes several times as long on a small array."""
    is_plain_array = type(value) is np.ndarray and value.dtype != object
    return value.copy("K") if is_plain_array else copy.deepcopy(value)


@cache
def _sink() -> TextIO:
    """A real file, since a function may ask for its descriptor."""
    return open(os.devnull, "w", encoding="utf-8", errors="replace")  # noqa: PTH123


@contextmanager
def contained(bits: int | None = None) -> Iterator[None]:
    """Silence the body, and undo its changes to precision, error state and directory."""
    precision, streams, directory = mp.prec, (sys.stdout, sys.stderr), _directory()
    if _sink().closed:
        _sink.cache_clear()
    sys.stdout = sys.stderr = _sink()
    try:
        if bits:
            mp.prec = bits
        with np.errstate(all="ignore"), warnings.catch_warnings(action="ignore"):
            yield
    finally:
        sys.stdout, sys.stderr = streams
        if mp.prec != precision:
            mp.prec = precision
        if directory and directory != _directory():
            os.chdir(directory)


def _directory() -> str | None:
    try:
        return os.getcwd()  # noqa: PTH109
    except OSError:
        return None


@contextmanager
def random_state_kept() -> Iterator[None]:
    """Around a whole run and not each call: it is slow, and `call` reseeds anyway."""
    numpy_state, python_state = np.random.get_state(), random.getstate()  # noqa: NPY002
    try:
        yield
    finally:
        np.random.set_state(numpy_state)  # noqa: NPY002
        random.setstate(python_state)
