"""A time is that of the finished answer, on the threads that were asked for."""

from types import SimpleNamespace

import numpy as np
import pytest
import threadpoolctl

import matassay
from matassay._running import call, environment
from matassay._running.call import wait_for


class Clock:
    """It moves only when an answer is computed."""

    now = 0.0

    @classmethod
    def tick(cls):
        cls.now += 1e-3


class OnDemand:
    def __init__(self, A, b):
        self.operands, self.value = (A, b), None

    def __array__(self, dtype=None, copy=None):
        if self.value is None:
            Clock.tick()
            self.value = np.linalg.solve(*self.operands)
        return self.value


class InTheBackground(OnDemand):
    def block_until_ready(self):
        self.__array__()


@pytest.mark.parametrize("lazy", [OnDemand, InTheBackground])
def test_the_clock_stops_when_the_answer_exists(lazy, monkeypatch):
    monkeypatch.setattr(call, "perf_counter", lambda: Clock.now)
    results = matassay.run("solve", implementations=lazy, families="hilbert", sizes=[3])
    assert [result.seconds for result in results] == pytest.approx([1e-3, 1e-3])


@pytest.mark.parametrize(
    "wrap", [lambda x: (1, x), lambda x: [x], lambda x: {"x": x}, lambda x: SimpleNamespace(x=[x])]
)
def test_every_part_of_an_answer_is_waited_for(wrap):
    part = InTheBackground([[2.0]], [1.0])
    assert wait_for(wrap(part))
    assert part.value == 0.5
    assert not wait_for(wrap(np.ones(2)))


def test_asv_waits():
    cls = matassay.benchmarks_for("solve", InTheBackground)["solve__InTheBackground"]
    benchmark, measurements = cls().time_call, {"solve/InTheBackground": {"verified": 1}}
    benchmark.setup(measurements)
    before = Clock.now
    benchmark(measurements)
    assert Clock.now > before


def test_pytest_benchmark_waits(pytester, monkeypatch):
    monkeypatch.delenv("PYTEST_XDIST_WORKER", raising=False)
    pytester.makepyfile(
        """
        import matassay, numpy as np
        unfinished = set()

        class Lazy:
            def __init__(self, A, b):
                self.x = np.linalg.solve(A, b)
                unfinished.add(self)

            def __array__(self, dtype=None, copy=None):
                unfinished.discard(self)
                return self.x

        test_it = matassay.tests_for("solve", Lazy, families="hilbert", sizes=[3])

        def test_none_was_left():
            assert not unfinished
        """
    )
    result = pytester.runpytest_subprocess("--benchmark-enable")
    result.assert_outcomes(passed=3)
    result.stdout.fnmatch_lines(["*benchmark 'solve/hilbert/*"])


def test_a_blas_that_cannot_be_pinned_is_named(monkeypatch):
    def run():
        environment.unpinned.cache_clear()
        return matassay.run("solve", implementations="numpy-solve", families="hilbert", sizes=[3])

    with monkeypatch.context() as patch:
        patch.setattr(threadpoolctl.ThreadpoolController, "info", lambda *_: [])
        assert "BLAS threads cannot be pinned" in str(run())
    if any(pool["user_api"] == "blas" for pool in threadpoolctl.threadpool_info()):
        assert "warning" not in run().environment


def test_a_time_says_if_it_took_more_cores_than_allowed(monkeypatch):
    def timed(cores):
        ticks = iter(range(10**6))
        monkeypatch.setattr("matassay._running.call.perf_counter", lambda: next(ticks))
        used = iter(range(0, 10**6, cores))
        monkeypatch.setattr("matassay._running.call.process_time", lambda: next(used))
        return matassay.run("inverse", implementations=np.linalg.inv, families="hilbert")

    assert "thread limit did not hold" not in str(timed(1))
    assert "used up to 2.0 cores" in " ".join(str(timed(2)).split())
