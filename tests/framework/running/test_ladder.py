"""The suite `speed`, and what times may say. The clock here is one that the functions move."""

from dataclasses import replace

import numpy as np
import pytest

import matassay
from matassay._core import registry
from matassay._discovery.plugins import load_installed
from matassay._discovery.selection import registered, select
from matassay._reporting.compare.runs import compare_runs
from matassay._reporting.growth import charts
from matassay._reporting.standings import fastest_sound, standings
from matassay._running import call, ladder, pace, timing
from matassay._running.plan import Settings, plan_suite
from matassay._running.runner import execute

load_installed()
now = [0.0]


@pytest.fixture(autouse=True)
def clock(monkeypatch):
    monkeypatch.setattr(call, "perf_counter", lambda: now[0])
    monkeypatch.setattr(ladder, "_ORDER_OF_PRODUCT", 50)
    monkeypatch.setattr(ladder, "_LEAST_JUDGING", 1e9)


def cubic(A, b):
    now[0] += 1e-9 * len(A) ** 3
    return np.linalg.solve(A, b)


def square(A, b):
    now[0] += 7e-8 * len(A) ** 2
    return np.linalg.solve(A, b)


def wrong_when_large(A, b):
    return square(A, b) * (1 + (len(A) > 60))


def climb(*functions, **options):
    return matassay.run("solve", implementations=functions, suite="speed", budget=5e-3, **options)


def test_a_leap_in_time_does_not_end_a_climb():
    def stepped(A, b):
        now[0] += 5e-4 * (len(A) >= 50)
        return square(A, b) if len(A) >= 50 else cubic(A, b)

    assert max(result.size for result in climb(stepped, families="gaussian")) == 200


def test_each_climbs_until_the_budget_stops_it():
    results = climb(cubic, square, families="gaussian")
    (chart,) = charts(results, results.environment)
    curves = {curve.name: curve for curve in chart.curves}
    assert list(curves["cubic"].times) == [12, 25, 50, 100]
    assert list(curves["square"].times) == [12, 25, 50, 100, 200]
    assert (curves["cubic"].power, curves["square"].power) == pytest.approx((3, 2))
    assert chart.crossings() == ["square overtakes cubic near size 70"]
    assert chart.fastest() == "square, at size 100"
    assert curves["cubic"].share == pytest.approx(
        2 / 3 * results.environment["product"]["float64"] / 1e-9
    )
    assert "of matmul" in str(results)


def test_a_wrong_answer_is_not_timed_and_ends_the_climb():
    results = climb(wrong_when_large)
    families = {"gaussian", "hilbert", "ill-conditioned", "convection-diffusion"}
    assert {result.family for result in results} == families
    assert all(bool(r.seconds) == (r.size <= 60) for r in results if r.family == "gaussian")
    assert max(result.size for result in results if result.family == "gaussian") == 100
    assert matassay.case(results.failures[0].case)[0][0].shape == (100, 100)


@pytest.mark.parametrize("task", sorted(registry.tasks))
def test_every_task_has_a_ladder(task):
    rungs = ladder.plan_ladders(registered([task])[:1])
    assert rungs[0].cases()
    assert rungs[1].cases()[0].pose().size > rungs[0].cases()[0].pose().size


@pytest.mark.parametrize("task", ["eigvals", "eig-condition", "svdvals", "qr", "pinv"])
def test_a_size_on_request_finds_a_case(task):
    name = registered([task])[-1].name
    options = {"families": "gaussian", "sizes": [9], "timing": False}
    results = matassay.run(task, implementations=name, **options)
    assert any("m9-n9" in result.case for result in results)
    assert matassay.case(results[0].case)


def test_a_fastest_is_named_only_where_the_work_outweighs_the_call():
    def run(*sizes):
        options = {"families": "gaussian", "sizes": sizes}
        return matassay.run("solve", implementations=[cubic, square], **options)

    assert fastest_sound(standings(small := run(2, 3, 4))) is None
    assert "mostly call overhead" in " ".join(str(small).split())
    assert fastest_sound(standings(mixed := run(2, 3, 4, 100))).name == "square"
    assert "Times hold at size 100" in str(mixed)


def test_a_disturbed_measurement_is_taken_again(monkeypatch):
    turns = iter([True, False])
    slowness = [3]

    def is_disturbed(pace):
        slowness[0] = 1
        return next(turns)

    def solve(A, b):
        now[0] += 1e-3 * slowness[0]
        return np.linalg.solve(A, b)

    monkeypatch.setattr(timing, "is_disturbed", is_disturbed)
    monkeypatch.setattr(timing, "pace", lambda: slowness[0])
    problem = matassay._api.case_of("solve", (np.eye(2), np.ones(2)), {}).pose()
    ((taken, _),) = timing.time_rivals([registry.declared("solve", solve)], problem, lambda: None)
    assert taken.seconds == pytest.approx(1e-3)


@pytest.mark.parametrize(
    ("slower", "machine", "alarm"),
    [(1.5, 1, True), (1.5, 1.5, False), (1, 0.5, False), (5, 1.6, False), (20, 1.6, True)],
)
def test_the_machines_pace_explains_a_slowdown_but_never_makes_one(slower, machine, alarm):
    results = matassay.run("solve", implementations=cubic, families="hilbert")

    def run(factor, pace):
        own = [replace(r, seconds=r.seconds and factor, spread=0, pace=pace) for r in results]
        return matassay.Results(own, {})

    assert bool(compare_runs(run(1, 1), run(slower, machine), 1.25).regressions) == alarm


def test_a_stored_run_keeps_the_best_of_its_passes(monkeypatch):
    calls = [0]
    monkeypatch.setattr(pace, "_WINDOW", 1e9)

    def disturbed_at_first(A, b):
        calls[0] += 1
        now[0] += 4e-3 if calls[0] < 60 else 1e-3
        return np.linalg.solve(A, b)

    plan = plan_suite(select(["solve"], [disturbed_at_first]), families=["hilbert"], sizes=[3])
    results = execute(plan, Settings(remeasure=True))
    assert [result.seconds for result in results] == pytest.approx([1e-3, 1e-3])


def test_timing_waits_for_the_pace_of_earlier_runs(monkeypatch, tmp_path):
    monkeypatch.setenv("MATASSAY_CACHE_DIR", str(tmp_path))
    monkeypatch.setattr(pace, "monotonic", lambda: now[0])

    def seconds(busy_for):
        now[0] = 0
        for _ in pace.passes(lambda: [1.6 if now[0] < busy_for else 1.0]):
            now[0] += 1
        return now[0]

    assert [seconds(busy_for) for busy_for in (0, 5, 99, 0)] == [3, 5, 9, 3]
    # A machine that has become slower for good is not waited for.
    assert [seconds(99) for _ in range(6)] == [9] * 5 + [3]
