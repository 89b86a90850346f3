"""One build of BLAS or LAPACK: what is known of it, and its functions in this process."""

import os
from collections.abc import Callable
from ctypes import CDLL, CFUNCTYPE, c_int64
from functools import cache
from typing import Any, NamedTuple

from ._loading import address_of, file_of, load

#: The letter that starts a routine's name, for each dtype.
LETTERS = {"float64": "d", "float32": "s", "complex128": "z", "complex64": "c"}
_COMPLEX_NAMES = {"sy": "he", "or": "un"}
_THREAD_SETTERS = (
    "openblas_set_num_threads",
    "MKL_Set_Num_Threads",
    "bli_thread_set_num_threads",
    "flexiblas_set_num_threads",
    "omp_set_num_threads",
)


def typed_name(name: str, dtype: str) -> str:
    """The routine's name in a precision.

    >>> typed_name("syev", "float32"), typed_name("syev", "complex128")
    ('ssyev', 'zheev')
    """
    if dtype.startswith("complex"):
        # These two are named for their real result as well.
        if name in ("nrm2", "asum"):
            return ("sc" if dtype == "complex64" else "dz") + name
        name = _COMPLEX_NAMES.get(name[:2], name[:2]) + name[2:]
    return LETTERS[dtype] + name


class Build(NamedTuple):
    """Plain data, so that it can be sent to another process, which then loads the file itself."""

    path: str
    prefix: str = ""
    suffix: str = "_"
    #: Of an integer. Eight bytes serve for either width where integers are only read.
    bits: int = 64
    version: str = ""
    #: The routines that it has, such as ``"dgesv"``.
    names: tuple[str, ...] = ()
    #: A symbol from each file that provides routines, with that file.
    providers: tuple[tuple[str, str], ...] = ()

    def symbol(self, name: str) -> str:
        return self.prefix + name + self.suffix

    def function(self, name: str, returns: Any = None) -> Callable[..., Any]:
        """A Fortran routine, whose value has the ctypes type `returns`."""
        if not (function := self._find(self.symbol(name), returns)):
            raise NotImplementedError(f"{self.path} has no {name}")
        return function

    def c_function(self, name: str, returns: Any = None) -> Callable[..., Any] | None:
        """One of its C functions. Their names lack the underscore that Fortran adds."""
        decorated = self.prefix + name + self.suffix.removeprefix("_")
        return self._find(decorated, returns) or self._find(name, returns)

    def set_threads(self, count: int) -> None:
        for name in _THREAD_SETTERS:
            if setter := self.c_function(name):
                # It travels in a register, so its width does not matter.
                setter(c_int64(count))

    def _find(self, symbol: str, returns: Any) -> Callable[..., Any] | None:
        return _function(self.path, self.providers, symbol, returns)


@cache
def library_at(path: str, providers: tuple[tuple[str, str], ...]) -> CDLL:
    library = load(path)
    for symbol, expected in providers:
        address = address_of(library, symbol)
        if (found := address and file_of(address)) != expected:
            raise RuntimeError(
                f"{path} takes {symbol} from {found} in this process, and not from {expected}: "
                "run it without the other libraries"
            )
    return library


@cache
def _function(
    path: str, providers: tuple[tuple[str, str], ...], symbol: str, returns: Any
) -> Callable[..., Any] | None:
    address = address_of(library_at(path, providers), symbol)
    return CFUNCTYPE(returns)(address) if address else None


if hasattr(os, "register_at_fork"):
    # A namespace is not told of a fork, and would wait for threads that the child does not have.
    for _cached in (library_at, _function):
        os.register_at_fork(after_in_child=_cached.cache_clear)
