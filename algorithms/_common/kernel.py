"""Numba kernels that cost nothing until they are first called."""

from collections.abc import Callable
from functools import cached_property, update_wrapper
from typing import Any


class Kernel:
    """A function that Numba compiles, and caches on disk, at its first call."""

    def __init__(self, function: Callable[..., Any], fastmath: set[str] | bool = False) -> None:
        self._function, self._fastmath = function, fastmath
        update_wrapper(self, function)

    @cached_property
    def _compiled(self) -> Any:
        import numba

        options = {"error_model": "numpy", "fastmath": self._fastmath}
        try:
            return numba.njit(self._function, cache=True, **options)
        except RuntimeError:
            # There is nowhere to write the cache.
            return numba.njit(self._function, **options)

    @property
    def _numba_type_(self) -> Any:
        # Numba looks for this, which lets one kernel call another.
        return self._compiled._numba_type_

    def __call__(self, *args: Any) -> Any:
        return self._compiled(*args)


def kernel(function: Callable[..., Any]) -> Kernel:
    """Strict IEEE arithmetic, in the order written."""
    return Kernel(function)


def summing_kernel(function: Callable[..., Any]) -> Kernel:
    """May reorder sums to vectorize them. Never for compensated arithmetic."""
    return Kernel(function, fastmath={"reassoc", "contract"})
