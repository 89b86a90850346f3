"""Lanes on the workers of a Dask cluster. Each isolates its calls as it would at home."""

import logging
import multiprocessing
import socket
import threading
import uuid
from collections.abc import Callable, Collection
from concurrent.futures import CancelledError
from contextlib import suppress
from time import monotonic
from typing import Any

from ._bench import Plan
from ._environment import describe_environment
from ._errors import InputError, one_line
from ._lane import Lane
from ._sites import isolated_lane, parcel_of
from ._sources import Parcel, own_digest
from ._workers import Limits

try:
    import distributed
except ImportError:
    raise InputError('--scheduler needs Dask: install matassay with the extra "dask"') from None

_CONNECT_SECONDS = 10
#: How long a cluster may be without workers before the run gives up.
_EMPTY_SECONDS = 60
#: A lane that has had no work this long is closed, since its run may have been killed.
_IDLE_SECONDS = 5
_MOST_TRIES = 3
_LOST = (distributed.KilledWorker, CancelledError)


class Cluster:
    def __init__(self, plan: Plan, limits: Limits, address: str) -> None:
        # Dask logs what this class reports in a line.
        logging.getLogger("distributed").setLevel(logging.CRITICAL)
        self._address, self._name = address, f"matassay-{uuid.uuid4().hex}"
        outpost = _Outpost(parcel_of(plan), limits, plan.threads)
        try:
            self._client = distributed.Client(
                address, timeout=_CONNECT_SECONDS, set_as_default=False
            )
        except (OSError, ValueError) as error:
            raise InputError(f"cannot reach a scheduler at {address}: {one_line(error)}") from None
        try:
            self._client.register_plugin(outpost, name=self._name)
        except Exception as error:
            self.close()
            raise InputError(
                f"the cluster at {address} cannot run this: {one_line(error)}"
            ) from None
        self._threads: dict[str, int] = {}
        self._counted, self._staffed = 0.0, monotonic()

    def width(self, timing: bool) -> int:
        self._count_workers()
        hosts = {address.rpartition(":")[0] for address in self._threads}
        return max(1, len(hosts) if timing else 2 * sum(self._threads.values()))

    def submit(self, work: Callable[..., Any], *args: Any) -> "_Errand":
        return _Errand(lambda: self._client.submit(_perform, self._name, work, *args, pure=False))

    def finished(self, errands: Collection[Any], patience: float) -> Collection[Any]:
        try:
            with suppress(TimeoutError, *_LOST):
                futures = [errand.future for errand in errands]
                with self._client.as_current():
                    distributed.wait(futures, patience, return_when="FIRST_COMPLETED")
            return [errand for errand in errands if errand.has_ended()]
        except InputError:
            raise
        except Exception as error:
            raise self._lost(error) from None

    def close(self) -> None:
        with suppress(Exception):
            if self._client.status == "running":
                self._client.unregister_worker_plugin(self._name)
        with suppress(Exception):
            self._client.close(timeout=2)

    def _count_workers(self) -> None:
        if monotonic() - self._counted < 1:
            return
        try:
            self._threads = self._client.nthreads()
        except Exception as error:
            raise self._lost(error) from None
        self._counted = monotonic()
        if self._threads:
            self._staffed = self._counted
        elif self._counted - self._staffed > _EMPTY_SECONDS:
            raise InputError(f"the cluster at {self._address} has had no workers for a minute")

    def _lost(self, error: Exception) -> InputError:
        return InputError(f"lost the cluster at {self._address}: {one_line(error)}")


class _Errand:
    """A batch on the cluster. Dask moves it when its worker is lost; this, when Dask gives up."""

    def __init__(self, submit: Callable[[], Any]) -> None:
        self._submit, self._tries = submit, 1
        self.future = submit()

    def has_ended(self) -> bool:
        if not self.future.done():
            return False
        try:
            self._value = self.future.result(timeout=_CONNECT_SECONDS)
        except TimeoutError:
            # The worker that held the result has just gone, and Dask is computing it again.
            return False
        except _LOST:
            if self._tries == _MOST_TRIES:
                raise
            self._tries, self.future = self._tries + 1, self._submit()
            return False
        return True

    def result(self) -> Any:
        return self._value


class _Outpost(distributed.WorkerPlugin):
    """The lanes of one run on one worker. Dask also gives it to workers that join later."""

    def __init__(self, parcel: Parcel, limits: Limits, threads: int) -> None:
        self._parcel, self._limits, self._threads = parcel, limits, threads
        self._digest = own_digest()

    def setup(self, worker: Any) -> None:
        self._lanes: list[Lane] = []
        self._idle: dict[Lane, threading.Timer] = {}
        self._busy: dict[Any, Lane] = {}
        self._neighbours = worker.state.nthreads
        if worker.memory_manager.memory_limit and not self._limits.memory:
            share = worker.memory_manager.memory_limit / 2 / self._neighbours
            self._limits = Limits(self._limits.seconds, share)
        self.host = socket.gethostname()
        self.environment = describe_environment(self._threads)
        # A nanny starts its worker as a daemon, and those may start no process.
        multiprocessing.current_process().daemon = False

    def teardown(self, worker: Any) -> None:
        for timer in list(self._idle.values()):
            timer.cancel()
        for lane in self._lanes:
            lane.close()

    def transition(self, key: Any, start: str, finish: str, **details: Any) -> None:
        """Dask cancels the work of a run that was killed, but cannot stop it."""
        if finish in ("released", "cancelled") and (lane := self._busy.pop(key, None)):
            threading.Thread(target=lane.close, daemon=True).start()

    def perform(self, work: Callable[..., Any], *args: Any) -> Any:
        if own_digest() != self._digest:
            raise InputError(
                f"{self.host} has other versions of matassay, Python or the numerical libraries, "
                "so its verdicts could differ: install the same there"
            )
        try:
            lane, timer = self._idle.popitem()
            timer.cancel()
        except KeyError:
            self._lanes.append(lane := isolated_lane(self._parcel, self._limits, self._neighbours))
        key = distributed.get_worker().get_current_task()
        self._busy[key] = lane
        try:
            return work(lane, *args)
        except RuntimeError:
            if key not in self._busy:
                # In case Dask has changed its mind since.
                raise distributed.Reschedule from None
            raise
        finally:
            if self._busy.pop(key, None):
                self._idle[lane] = timer = threading.Timer(_IDLE_SECONDS, self._dismiss, [lane])
                timer.daemon = True
                timer.start()

    def _dismiss(self, lane: Lane) -> None:
        if self._idle.pop(lane, None):
            lane.close()


def _perform(name: str, work: Callable[..., Any], *args: Any) -> Any:
    outpost = distributed.get_worker().plugins[name]
    if work is not Lane.time:
        return outpost.perform(work, *args)
    # Several workers may share a host, and timing needs it alone.
    with distributed.Lock(f"matassay timing on {outpost.host}"):
        return outpost.perform(work, *args, {outpost.host: outpost.environment})
