"""Where the steps of a run execute: in this process, or in workers with time limits."""

import multiprocessing
import signal
import sys
from collections.abc import Callable
from concurrent.futures import Future
from typing import Any, Protocol

import cloudpickle
from pebble import ProcessExpired, ProcessPool
from threadpoolctl import threadpool_limits

from ._calling import Lost

#: The object that a worker process hands to each step.
_shared: Any = None


class Executor(Protocol):
    def submit(
        self, step: Callable[..., Any], *args: Any, timeout: float | None = None
    ) -> Callable[[], Any]:
        """Start ``step(shared, *args)``. Calling the return value waits for its result."""

    def close(self) -> None: ...


class InProcess:
    """Runs steps at once, with no time limit and no protection from a crash."""

    def __init__(self, shared: Any) -> None:
        self._shared = shared

    def submit(
        self, step: Callable[..., Any], *args: Any, timeout: float | None = None
    ) -> Callable[[], Any]:
        value = step(self._shared, *args)
        return lambda: value

    def close(self) -> None:
        pass


class Workers:
    """Runs steps in processes. A step that hangs or kills its process gives `Lost`."""

    def __init__(self, shared: Any, count: int, threads: int) -> None:
        # Forking passes on closures and loaded plugins for nothing, but is safe only on Linux.
        context = multiprocessing.get_context("fork" if sys.platform == "linux" else "spawn")
        self._pool = ProcessPool(
            count, initializer=_start_worker, initargs=(_Parcel(shared), threads), context=context
        )

    def submit(
        self, step: Callable[..., Any], *args: Any, timeout: float | None = None
    ) -> Callable[[], Any]:
        future = self._pool.schedule(_run_step, (step, *args), timeout=timeout)
        return lambda: _await(future, timeout)

    def close(self) -> None:
        self._pool.stop()
        self._pool.join()


class _Parcel:
    """Carries closures and functions from files to a spawned process."""

    def __init__(self, content: Any) -> None:
        self.content = content

    def __reduce__(self) -> tuple[Any, ...]:
        return _unpack, (cloudpickle.dumps(self.content),)


def _unpack(pickled: bytes) -> _Parcel:
    return _Parcel(cloudpickle.loads(pickled))


def _start_worker(parcel: _Parcel, threads: int) -> None:
    global _shared
    _shared = parcel.content
    threadpool_limits(threads)


def _run_step(step: Callable[..., Any], *args: Any) -> Any:
    return step(_shared, *args)


def _await(future: Future[Any], timeout: float | None) -> Any:
    try:
        return future.result()
    except TimeoutError:
        return Lost("timed out", f"timed out after {timeout:g} s")
    except ProcessExpired as death:
        code = death.exitcode
        how = signal.strsignal(-code) if code < 0 else f"exit status {code}"
        return Lost("crashed", f"crashed the Python process ({how})")
