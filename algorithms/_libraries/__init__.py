"""Whole libraries for ``--library``: their routines, conventions and documented limits."""

import os
from collections.abc import Collection
from importlib import import_module

from matassay import InputError

from ._library import Library

_SHARED = (".so", ".dylib", ".dll")
_ARRAY_LIBRARIES = {"numpy": "_numpy", "scipy": "_scipy", "torch": "_torch", "jax": "_jax"}


def open_library(given: str, taken: Collection[str] = ()) -> Library:
    """For a module's name or a shared library's path. `taken` are the names of the others."""
    if os.sep in given or any(f"{suffix}." in f"{given}." for suffix in _SHARED):
        return import_module(".lapack", __name__).open_library(given, taken)
    try:
        module = import_module(given)
    except Exception as error:
        missing = isinstance(error, ImportError) and f"{given}.".startswith(f"{error.name}.")
        cause = "it is not installed" if missing else f"{type(error).__name__}: {error}"
        raise InputError(f"cannot use the library {given}: {cause}") from None
    describe = import_module(f".{_ARRAY_LIBRARIES.get(given, '_array_api')}", __name__).routines
    return Library(given, str(getattr(module, "__version__", "")), list(describe(module)))
