"""Where a run's lanes are: in this process, or in processes of this machine."""

import queue
from collections.abc import Callable, Collection
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from functools import partial
from typing import Any, Protocol

from ._bench import Bench, Plan
from ._lane import Lane
from ._sources import Parcel
from ._workers import InProcess, Limits, Worker, can_fork


class Site(Protocol):
    def width(self, timing: bool) -> int:
        """How many batches to have under way at once."""

    def submit(self, work: Callable[..., Any], *args: Any) -> Any:
        """Start ``work(lane, *args)``, and return its future."""

    def finished(self, futures: Collection[Any], patience: float) -> Collection[Any]:
        """Those that are done, once one is or after that many seconds."""

    def close(self) -> None: ...


class Here:
    """One lane, in this process."""

    def __init__(self, plan: Plan) -> None:
        worker = InProcess(Bench(plan, isolated=False))
        self._lane = Lane(lambda limits: worker, Limits())

    def width(self, timing: bool) -> int:
        return 1

    def submit(self, work: Callable[..., Any], *args: Any) -> Future[Any]:
        future: Future[Any] = Future()
        future.set_result(work(self._lane, *args))
        return future

    def finished(self, futures: Collection[Any], patience: float) -> Collection[Any]:
        return list(futures)

    def close(self) -> None:
        pass


class Processes:
    """Lanes of worker processes, each with a thread here that only waits for them."""

    def __init__(self, plan: Plan, limits: Limits, count: int) -> None:
        source = plan if can_fork() else parcel_of(plan)
        self._lanes = [isolated_lane(source, limits, count) for _ in range(count)]
        # The lane that was used last is warmest, and timing needs only one.
        self._idle: queue.LifoQueue[Lane] = queue.LifoQueue()
        for lane in self._lanes:
            self._idle.put(lane)
        self._threads = ThreadPoolExecutor(count)

    def width(self, timing: bool) -> int:
        return 1 if timing else len(self._lanes) + 1

    def submit(self, work: Callable[..., Any], *args: Any) -> Future[Any]:
        return self._threads.submit(self._on_idle_lane, work, *args)

    def finished(self, futures: Collection[Any], patience: float) -> Collection[Any]:
        return wait(futures, patience, FIRST_COMPLETED).done

    def close(self) -> None:
        self._threads.shutdown(wait=False, cancel_futures=True)
        for lane in self._lanes:
            lane.abandon()
        for lane in self._lanes:
            lane.close()

    def _on_idle_lane(self, work: Callable[..., Any], *args: Any) -> Any:
        lane = self._idle.get()
        try:
            return work(lane, *args)
        finally:
            self._idle.put(lane)


def parcel_of(plan: Plan) -> Parcel:
    return Parcel(plan, {module for job in plan.jobs for module in job.modules})


def isolated_lane(source: Plan | Parcel, limits: Limits, neighbours: int) -> Lane:
    start = partial(Worker, partial(_bench, source), fork=isinstance(source, Plan))
    return Lane(start, limits.on_this_machine(neighbours))


def _bench(source: Plan | Parcel) -> Bench:
    return Bench(source if isinstance(source, Plan) else source.open(), isolated=True)
