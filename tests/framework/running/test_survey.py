"""A survey verifies every case, and repeats and times a sample."""

from collections import Counter
from dataclasses import replace

import numpy as np

from matassay._discovery.selection import select
from matassay._running.plan import Settings, plan_suite
from matassay._running.runner import execute


def test_the_verdicts_are_all_there_and_every_rival_is_timed_on_its_largest_few_cases():
    plan = plan_suite(select(["solve"], ["numpy-solve", "scipy-gtsv"]), families=["gaussian"])
    first, second = (execute(plan, Settings(survey=True)) for _ in range(2))
    untimed = [replace(result, seconds=None, spread=None) for result in first]
    assert untimed == execute(plan, Settings(timing=False))
    timed = Counter(result.implementation for result in first if result.seconds)
    assert timed == {"numpy-solve": 6, "scipy-gtsv": 3}
    assert max(r.size for r in first if r.seconds) == max(r.size for r in first)
    assert [bool(r.seconds) for r in first] == [bool(r.seconds) for r in second]


def test_hidden_state_still_shows():
    seen = set()

    def right_only_once(A, b):
        factor = 1 + (b.tobytes() in seen)
        seen.add(b.tobytes())
        return factor * np.linalg.solve(A, b)

    plan = plan_suite(select(["solve"], [right_only_once]), families=["gaussian"])
    verdicts = {r.verdict for r in execute(plan, Settings(timing=False, survey=True))}
    assert verdicts == {"pass", "fail"}
