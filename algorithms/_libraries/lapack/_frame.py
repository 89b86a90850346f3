"""The arrays and foreign calls that make up one use of a routine."""

import math
from collections.abc import Callable
from ctypes import c_char_p, c_size_t, c_void_p
from typing import Any, NamedTuple

import numpy as np
from numpy.linalg import LinAlgError
from numpy.typing import DTypeLike

from matassay.algorithms._common.arrays import Array

from ._build import Build, typed_name
from ._guarded import LINE, Guarded


class Work(NamedTuple):
    """A workspace whose length the routine is asked for."""

    name: str
    dtype: DTypeLike
    #: Whether the next argument is that length.
    with_length: bool = True


class Frame:
    """Collects calls, with their arguments ready, so that `run` does nothing but make them.

    An argument may be an int, a one-letter string, a NumPy scalar, a vector, a matrix (which
    stands for its leading dimension too), a `Work`, or None to leave it out.
    """

    def __init__(self, build: Build, dtype: DTypeLike) -> None:
        self._build = build
        self.dtype: np.dtype[Any] = np.dtype(dtype)
        self.real, self.integer = np.finfo(self.dtype.char).dtype, np.dtype(f"int{build.bits}")
        self.is_complex = self.dtype.kind == "c"
        self.work = Work("WORK", self.dtype)
        self._steps: list[tuple[Callable[..., Any], tuple[Any, ...]]] = []
        self._values: list[Any] = []
        self._infos: list[tuple[str, Guarded, bool]] = []
        #: The routines that were given each array, to name in a message.
        self._users: dict[Guarded, dict[str, None]] = {}
        self._scalars: list[Array] = []
        self._matrices = 0

    def matrix(self, name: str, value: Array) -> Guarded:
        """A copy of `value`. A vector becomes one column."""
        columns = value[:, None] if value.ndim == 1 else value
        matrix = self.unset(name, *columns.shape)
        matrix.value[...] = columns
        return matrix

    def unset(self, name: str, rows: int, columns: int) -> Guarded:
        # No two share a gap, so one's leading dimension cannot serve for another. Whole lines
        # leave each column aligned as it would be without the gap.
        self._matrices += 1
        return Guarded(name, self.dtype, (rows, columns), self._matrices * LINE)

    def vector(self, name: str, length: int, dtype: DTypeLike | None = None) -> Guarded:
        return Guarded(name, self.dtype if dtype is None else dtype, (length,))

    def integers(self, name: str, length: int, value: int | None = None) -> Guarded:
        vector = self.vector(name, length, self.integer)
        if value is not None:
            vector.value[:] = value
        return vector

    def real_work(self, length: int | None = None) -> Guarded | Work | None:
        """RWORK, which only complex routines have. Without a length, the routine is asked."""
        if not self.is_complex:
            return None
        if length is None:
            return Work("RWORK", self.real)
        return self.vector("RWORK", max(length, 0), self.real)

    def lapack(self, name: str, *args: Any, may_warn: bool = False) -> None:
        """Add a call of a routine whose last argument, left out here, is INFO.

        With `may_warn`, a positive INFO comes with an answer and is no failure.
        """
        name = typed_name(name, self.dtype.name)
        if any(isinstance(arg, Work) for arg in args):
            args = self._with_workspaces(name, args)
        info = self.integers("INFO", 1)
        self._infos.append((name, info, may_warn))
        self._steps.append(self._bound(name, (*args, info)))

    def blas(self, name: str, *args: Any, returns: DTypeLike | None = None) -> Callable[[], Any]:
        """Add a call without INFO. What is returned gives a function's value, once it has run."""
        name, index = typed_name(name, self.dtype.name), len(self._steps)
        if returns is None:
            self._steps.append(self._bound(name, args))
            return lambda: None
        dtype: np.dtype[Any] = np.dtype(returns)
        self._steps.append(self._bound(name, args, np.ctypeslib.as_ctypes_type(dtype)))
        return lambda: dtype.type(self._values[index])

    def saved(self, entries: Array) -> Array:
        """A copy to be made between two calls, of entries that the second overwrites."""
        copy = entries.copy("F")
        self._steps.append((np.copyto, (copy, entries)))
        return copy

    def run(self) -> None:
        for function, arguments in self._steps:
            self._values.append(function(*arguments))

    def check(self) -> None:
        """Raise if a call wrote out of bounds, or reported that it failed."""
        for array, users in self._users.items():
            if place := array.damage():
                raise RuntimeError(f"{' or '.join(users)} wrote out of bounds, {place}")
        for name, info, may_warn in self._infos:
            _check_info(name, info, may_warn)

    def _with_workspaces(self, name: str, args: tuple[Any, ...]) -> tuple[Any, ...]:
        """The arguments with workspaces of just the lengths that the routine asks for."""
        asked = {arg: self.vector(arg.name, 1, arg.dtype) for arg in args if isinstance(arg, Work)}
        self._query(name, _filled(args, {work: (array, -1) for work, array in asked.items()}))
        lengths = {work: _length(name, array) for work, array in asked.items()}
        return _filled(args, {w: (self.vector(w.name, n, w.dtype), n) for w, n in lengths.items()})

    def _query(self, name: str, args: tuple[Any, ...]) -> None:
        info = self.integers("INFO", 1)
        function, arguments = self._bound(name, (*args, info))
        function(*arguments)
        _check_info(name, info)

    def _bound(
        self, name: str, args: tuple[Any, ...], returns: Any = None
    ) -> tuple[Callable[..., Any], tuple[Any, ...]]:
        pointers: list[Any] = []
        for arg in args:
            if isinstance(arg, Guarded):
                self._users.setdefault(arg, {})[name] = None
                pointers.append(c_void_p(arg.address))
                if arg.value.ndim == 2:
                    pointers.append(self._pointer_to(arg.leading))
            elif isinstance(arg, str):
                pointers.append(c_char_p(arg.encode()))
            elif arg is not None:
                pointers.append(self._pointer_to(arg))
        # Fortran passes the length of each string after all other arguments.
        lengths = [c_size_t(len(arg)) for arg in args if isinstance(arg, str)]
        return self._build.function(name, returns), (*pointers, *lengths)

    def _pointer_to(self, number: int | np.generic) -> c_void_p:
        self._scalars.append(np.array(number, self.integer if isinstance(number, int) else None))
        return c_void_p(self._scalars[-1].ctypes.data)


def _filled(args: tuple[Any, ...], spaces: dict[Work, tuple[Guarded, int]]) -> tuple[Any, ...]:
    filled: list[Any] = []
    for arg in args:
        filled += spaces[arg][: 1 + arg.with_length] if isinstance(arg, Work) else [arg]
    return tuple(filled)


def _length(name: str, answer: Guarded) -> int:
    length = answer.value[0].real
    if answer.is_unset or not np.isfinite(length):
        raise RuntimeError(f"{name} gave no length for {answer.name} when asked")
    if length.dtype == np.float32 and length >= 2**24:
        # Single precision may have rounded it down.
        length = np.nextafter(length, np.float32(np.inf))
    return max(math.ceil(length), 1)


def _check_info(name: str, info: Guarded, may_warn: bool = False) -> None:
    if info.is_unset:
        raise RuntimeError(f"{name} did not set INFO")
    if (code := int(info.value[0])) > 0 and not may_warn:
        raise LinAlgError(f"{name} stopped with info = {code}")
    if code < 0:
        raise ValueError(f"{name} rejected its argument {-code}")
