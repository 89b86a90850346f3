"""Holding every library to the number of threads that was asked for."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache

from threadpoolctl import ThreadpoolController

from .._core.registry import Implementation

#: For libraries that are yet to start. The last is JAX's, which cannot be changed afterwards.
_VARIABLES = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "PJRT_NPROC")

#: None leaves the libraries as they are.
limit: int | None = None
#: PyTorch's own number, once it has been changed.
_torch_had: int | None = None


@contextmanager
def limited(threads: int, *, in_children: bool = False, brief: bool = False) -> Iterator[None]:
    """With `in_children`, also in the processes that start meanwhile.

    A `brief` one looks for new libraries only if a module was imported since the last.
    """
    global limit, _torch_had
    if not brief:
        _pools.cache_clear()
    outer, variables = limit, {name: os.environ.get(name) for name in _VARIABLES}
    limit = threads
    _hold_torch()
    if in_children:
        os.environ.update(dict.fromkeys(_VARIABLES, str(threads)))
    try:
        with _pools(len(sys.modules)).limit(limits=threads):
            yield
    finally:
        limit = outer
        if _torch_had:
            sys.modules["torch"].set_num_threads(outer or _torch_had)
            _torch_had = _torch_had if outer else None
        for name, value in variables.items():
            os.environ.pop(name, None) if value is None else os.environ.update({name: value})


def limit_for_good(threads: int) -> None:
    """In a process that is ours. Repeating it undoes what an implementation has changed."""
    global limit
    limit = threads
    os.environ.update(dict.fromkeys(_VARIABLES, str(threads)))
    for pool in _pools(len(sys.modules)).lib_controllers:
        if pool.num_threads != threads:
            pool.set_num_threads(threads)


def before_calling(implementation: Implementation) -> None:
    if limit:
        _hold_torch()
        if implementation.set_threads:
            implementation.set_threads(limit)


def _hold_torch() -> None:
    """It sets OpenMP's number itself when it is first used."""
    global _torch_had
    torch = sys.modules.get("torch")
    if torch and (_torch_had is None or torch.get_num_threads() != limit):
        _torch_had = _torch_had or torch.get_num_threads()
        torch.set_num_threads(limit)


@lru_cache(maxsize=1)
def _pools(modules: int) -> ThreadpoolController:
    """Finding them takes milliseconds, and new ones come with new modules."""
    return ThreadpoolController()
