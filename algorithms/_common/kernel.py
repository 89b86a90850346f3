"""Numba kernels that cost nothing until they are first called."""

from collections.abc import Callable
from functools import update_wrapper
from pickle import UnpicklingError
from typing import Any


class Kernel:
    """A function that Numba compiles, and caches on disk, at its first call."""

    #: False once Numba's cache has proved unwritable or damaged.
    _caching = True

    def __init__(self, function: Callable[..., Any], fastmath: set[str] | bool = False) -> None:
        self._function, self._fastmath = function, fastmath
        self._dispatchers: dict[bool, Any] = {}
        update_wrapper(self, function)

    def _compiled(self) -> Any:
        if Kernel._caching not in self._dispatchers:
            import numba

            options = {"error_model": "numpy", "fastmath": self._fastmath}
            try:
                dispatcher = numba.njit(self._function, cache=Kernel._caching, **options)
            except RuntimeError:
                # There is nowhere to write the cache.
                dispatcher = numba.njit(self._function, **options)
            self._dispatchers[Kernel._caching] = dispatcher
        return self._dispatchers[Kernel._caching]

    @property
    def _numba_type_(self) -> Any:
        # Numba looks for this, which lets one kernel call another.
        return self._compiled()._numba_type_

    def __call__(self, *args: Any) -> Any:
        try:
            return self._compiled()(*args)
        except (OSError, EOFError, UnpicklingError):
            # Only the cache raises these, and before the kernel has touched its arguments.
            Kernel._caching = False
            return self._compiled()(*args)


def kernel(function: Callable[..., Any]) -> Kernel:
    """Strict IEEE arithmetic, in the order written."""
    return Kernel(function)


def summing_kernel(function: Callable[..., Any]) -> Kernel:
    """May reorder sums to vectorize them. Never for compensated arithmetic."""
    return Kernel(function, fastmath={"reassoc", "contract"})
