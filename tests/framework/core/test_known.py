"""`known` excuses the failures that it names, and no built-in entry excuses garbage."""

import math
from dataclasses import replace
from functools import cache
from itertools import islice

import numpy as np
import pytest

import matassay
from matassay import Check, InputError, Known
from matassay._core import registry
from matassay._core.judging import Judge
from matassay._core.outcomes import Answered
from matassay._discovery.selection import find_task, registered
from matassay._running.call import call_repeatedly
from matassay._running.plan import plan_suite

SPD = [[2.0, 1.0], [1.0, 2.0]]
BOTH = ["backward error", "forward error"]


def off_by(error):
    return lambda A, b: np.linalg.solve(A, b) + error


def raising(kind):
    def solve(A, b):
        raise kind("no")

    return solve


@pytest.fixture
def judge(monkeypatch):
    """The result of a `solve` that is declared with these entries."""
    monkeypatch.setattr(registry, "implementations", dict(registry.implementations))

    def result(function, known, A=SPD):
        registry.implementations.pop(("solve", "declared"), None)
        matassay.implementation("solve", name="declared", known=known)(function)
        return matassay.check("solve", "declared", A, [1.0, 2.0])

    return result


def test_every_failed_check_must_be_named(judge):
    excused = judge(off_by(1e-8), {"spd": Known("why", BOTH)})
    assert (excused.verdict, excused.cause) == ("known", "why")
    result = judge(off_by(1e-8), {"spd": Known("why", "backward error")})
    assert result.verdict == "fail"
    assert "does not excuse this forward error" in result.message


def test_entries_that_hold_together_add_up(judge):
    known = {"spd": Known("one", BOTH[0]), "real": Known("other", BOTH[1])}
    assert judge(off_by(1e-8), known).verdict == "known"


@pytest.mark.parametrize(("error", "verdict"), [(0, "pass"), (1e-8, "known"), (1e-2, "fail")])
def test_a_ceiling_bounds_the_ratio(judge, error, verdict):
    known = {"spd": Known("why", dict.fromkeys(BOTH, 1e10))}
    assert judge(off_by(error), known).verdict == verdict


def test_a_ratio_of_nan_is_above_any_ceiling():
    assert not Known("why", {"residual": 1e300}).excuses([Check("residual", math.nan)])
    assert Known("why", "residual").excuses([Check("residual", math.nan)])


@pytest.mark.parametrize(
    ("function", "name", "otherwise"),
    [(off_by(math.nan), "finite", "fail"), (raising(np.linalg.LinAlgError), "refusal", "error")],
)
def test_a_breakdown_is_excused_only_by_name(judge, function, name, otherwise):
    assert judge(function, {"spd": Known("why", name)}).verdict == "known"
    assert judge(function, {"spd": Known("why", BOTH)}).verdict == otherwise


def test_all_the_properties_of_a_key_must_hold(judge):
    known = {"symmetric, not-spd": Known("why", BOTH)}
    assert judge(off_by(1), known, [[1.0, 2.0], [2.0, 1.0]]).verdict == "known"
    assert judge(off_by(1), known, [[1.0, 3.0], [2.0, 1.0]]).verdict == "fail"
    assert judge(off_by(1), known).verdict == "fail"


@pytest.mark.parametrize(("versions", "verdict"), [("numpy>=2", "known"), ("numpy<2", "fail")])
def test_an_entry_holds_for_its_versions(judge, versions, verdict):
    assert judge(off_by(1), {"spd": Known("why", BOTH, versions)}).verdict == verdict


def test_a_plain_reason_excuses_any_check_but_no_crash_or_shape(judge):
    known = {"spd": "why"}
    for function in (off_by(1e9), off_by(math.inf), raising(ValueError)):
        assert judge(function, known).verdict == "known"
    assert judge(raising(NameError), known).verdict == "error"
    assert judge(lambda A, b: np.zeros(3), known).verdict == "fail"


@pytest.mark.parametrize("checks", [[], {}, 3, [3], {"a": 0}, {"a": math.nan}, {"a": "large"}])
def test_bad_checks_are_refused(checks):
    with pytest.raises(InputError, match="checks must"):
        Known("why", checks)


@pytest.mark.parametrize(
    "known",
    [
        {"spd": ""},
        {"spd": 3},
        ["spd"],
        {"spd,shiny": "why"},
        {"spd": Known("why", versions="<1.18")},
        {"spd": Known("why", versions="not-a-library<1")},
    ],
)
def test_bad_entries_are_refused(judge, known):
    with pytest.raises(InputError):
        judge(off_by(1), known)


DECLARING = [i for i in registered() if i.known and i.origin.startswith("matassay.")]
each_built_in = pytest.mark.parametrize("method", DECLARING, ids=lambda i: f"{i.task}-{i.name}")

#: The tasks and keys under which a true answer can be as wrong as garbage.
UNBOUNDED = {
    # Nothing bounds the growth of elimination, and these tasks check the error alone.
    ("inverse", "needs-pivoting"),
    ("solve", "pivot-growth"),
    ("inverse", "pivot-growth"),
    # The libraries do return zeros, or numbers of another scale.
    ("sparse-solve", "extreme-scale"),
    ("det", "extreme-products"),
    ("eigvals", "extreme-scale"),
    ("eig-condition", "extreme-scale"),
    ("linprog", "badly-scaled"),
}


@each_built_in
def test_built_in_entries_name_checks_of_their_task(method):
    names = {*find_task(method.task).explanations, "finite", "refusal"}
    for entry in method.known.values():
        assert entry.checks
        assert set(entry.checks) <= names


def test_no_exception_is_stale():
    assert {(i.task, key) for i in DECLARING for key in i.known} >= UNBOUNDED


@cache
def _jobs(task):
    return plan_suite([i for i in DECLARING if i.task == task], dtypes=["float64"], stride=1)


@cache
def _judges(task, index):
    return [Judge(case) for case in _jobs(task)[index].cases()]


def _cases(method, covered):
    """The small cases of `quick` that it takes, and that its entries cover or do not."""
    for index in range(len(_jobs(method.task))):
        for judge in _judges(method.task, index):
            is_taken = 2 < judge.problem.size < 200 and not judge.reason_to_skip(method)
            if is_taken and bool(judge.known(method)) == covered:
                yield judge


def _spoiled(answer, spoil):
    if isinstance(answer, tuple):
        parts = [_spoiled(part, spoil) for part in answer]
        return getattr(answer, "_make", tuple)(parts)
    return spoil(answer) if np.asarray(answer).dtype.kind in "fc" else answer


def _random(part):
    return np.random.default_rng(0).standard_normal(np.shape(part)) * np.abs(part).max(initial=0)


def _catches_garbage(method, judge):
    (outcome,) = call_repeatedly(method, judge.problem, judge.case.id, 1, lambda: None)
    if not isinstance(outcome, Answered):
        return False
    garbage = [Answered(_spoiled(outcome.answer, spoil)) for spoil in (np.zeros_like, _random)]
    results = [judge.verdict(method, [answer]) for answer in garbage]
    return all(r.verdict == "fail" and r.cause != "shape" for r in results)


@each_built_in
def test_garbage_is_caught(method):
    is_bounded = not any((method.task, key) in UNBOUNDED for key in method.known)
    cases = _cases(method, covered=is_bounded)
    if is_bounded and not any(_cases(method, covered=True)):
        # Its hard inputs are in other suites, so its entries are made to cover ordinary ones.
        (entry,) = set(method.known.values())
        cases = _cases(method, covered=False)
        entry = Known(entry.reason, entry.checks)
        method = replace(method, known=dict.fromkeys(registry.families, entry))
    assert any(_catches_garbage(method, judge) for judge in islice(cases, 20))
