"""Every task can be hunted, along every axis, and within the budget."""

import time
from contextlib import closing
from dataclasses import replace

import numpy as np
import pytest

from matassay._core.recipes import Recipe
from matassay._discovery.selection import find_task, registered, select
from matassay._discovery.suites import find_families, suite_recipes
from matassay._hunt import Hunt, probe
from matassay._hunt.allowance import TooSlow, allowance
from matassay._hunt.draws import Draws
from matassay._hunt.moves import moved
from matassay._hunt.points import points_of
from matassay._hunt.shrinking import Shrinker
from matassay._hunt.written_test import assignments
from matassay._running.limits import Limits

SOLVE = find_task("solve")


def drawn(task, count, families=(), *, sides=False):
    rng = np.random.default_rng(0)
    draws = Draws(task, find_families(task, families), rng, backward=True, sides=sides)
    return [draws.draw("float64")[0] for _ in range(count)]


@pytest.mark.parametrize("name", sorted({i.task for i in registered()}))
def test_every_task_can_be_drawn_moved_and_written(name):
    task, rng = find_task(name), np.random.default_rng(0)
    families = [family for family in find_families(task) if family.suites["quick"]]
    draws = Draws(task, families, rng, backward=False, sides=False)
    recipes = (recipe for _ in range(200) for recipe in draws.draw("float64"))
    points = (p for r in recipes if r.parameters.get("n", 0) < 12 for p in points_of(r))
    point = next(point for point in points if point.arrays or not task.axes)
    compile("\n".join(assignments(point)), name, "exec")
    if task.axes and (near := moved(point, rng, mild=False)):
        assert near.case.options == point.case.options
        for letters, new, old in zip(task.axes, near.case.args, point.case.args, strict=False):
            assert letters or new is old


def test_draws_reach_every_axis_and_ration_the_large_orders():
    rows = [recipe.parameters for recipe in drawn(SOLVE, 2000, ["covering-systems"])]
    assert rows == [recipe.parameters for recipe in drawn(SOLVE, 2000, ["covering-systems"])]
    orders = np.array([row["n"] for row in rows])
    assert (orders.min(), 256 < orders.max() <= 300) == (1, True)
    assert 0.03 < np.mean(orders > 64) < 0.2
    assert {name for row in rows for name in row} >= {"layout", "scale", "spectrum", "structure"}
    assert len({row.get("gap") for row in rows}) > 20
    assert not any("sides" in row for row in rows)


def test_a_find_goes_back_to_the_plain_values_and_the_least_order():
    def blocked(A, b):
        return np.linalg.solve(A, b) * (1 + 1e-6 * (len(A) > 64))

    (chosen,) = select(["solve"], [blocked])
    hunt = Hunt(SOLVE, chosen, Limits(60), families=["covering-systems"])
    row = {"structure": "upper", "n": 90, "scale": "tiny", "layout": "strided"}
    (recipe,) = drawn(SOLVE, 1, ["covering-systems"])
    (point,) = points_of(Recipe(SOLVE, recipe.family, row, "float64"))
    with closing(hunt.probe):
        shrinker = Shrinker(hunt.probe, hunt.probe.shoot(point, screen=True), (), None)
        shrinker._simplify_parameters()
    assert shrinker.best.point.case.label == "dense-n65"


def test_slowness_at_a_large_order_is_no_find(monkeypatch):
    monkeypatch.setattr(probe, "_ALLOWED", 0.5)
    (chosen,) = select(["solve"], [lambda A, b: time.sleep(60)])
    (recipe,) = drawn(SOLVE, 1, ["covering-systems"])
    large = Recipe(SOLVE, recipe.family, {"n": 70}, "float64")
    with closing(probe.Probe(SOLVE, chosen, Limits(60))) as sandbox:
        assert sandbox.shoot(*sandbox.points(large), screen=True) is None
        assert (sandbox.too_slow, sandbox.points(large)) == (1, [])


def test_a_long_computation_is_cut_short():
    with pytest.raises(TooSlow), allowance(0.01):
        all(True for _ in iter(int, 1))


def test_shrinking_may_drop_the_argument_that_is_varied():
    recipe = next(
        r for r in suite_recipes(find_task("eigvals"), "float64") if "vary" in r.parameters
    )
    parameters = {key: value for key, value in recipe.parameters.items() if key != "argument"}
    (plain,), (shrunk,) = recipe.cases(), replace(recipe, parameters=parameters).cases()
    assert np.array_equal(plain.args[0], shrunk.args[0])
