"""One pytest test for each case of a suite."""

import os
import warnings
from collections.abc import Callable, Iterable
from typing import Any

import pytest

from .._core.cases import Case
from .._core.errors import InputError
from .._core.registry import Implementation, as_names
from .._core.verdicts import Result, Verdict
from .._discovery.project import find_project
from .._discovery.selection import Choice, select_for_tools
from .._running.call import Call
from .._running.collector import is_worth_timing
from .._running.environment import unpinned
from .._running.plan import plan_suite, trials_of
from .._running.state import contained
from .._running.threads import limited
from .._running.timing import MOST_SAMPLES
from .pytest_gate import Gate


def tests_for(
    task: str | None = None,
    *implementations: Choice,
    package: str | None = None,
    requires: Iterable[str] = (),
    claim: str | None = None,
    suite: str = "quick",
    families: Iterable[str] = (),
    sizes: Iterable[int] = (),
    dtypes: Iterable[Any] = (),
    accepts: Iterable[str] = (),
    arrays: str | None = None,
    batched: bool = False,
    library: str | Iterable[str] = (),
    baseline: str | os.PathLike[str] | None = None,
) -> Callable[..., None]:
    """A test that pytest expands into one test for each implementation and case.

    Assign it to a name that starts with ``test``::

        test_my_qr = matassay.tests_for("lstsq", my_qr, requires={"tall", "full-rank"})
        test_all = matassay.tests_for(package="my_package")

    `package` adds every function that its modules register. The other arguments are those of
    `matassay.run`. The verdicts ``skipped`` and ``inconclusive`` skip, and ``known`` is an xfail.

    With no function named, it tests those of ``[tool.matassay]`` in the nearest pyproject.toml,
    whose options and baseline are the defaults.
    """
    if task is not None and not isinstance(task, str):
        raise InputError('name the task first, as in matassay.tests_for("solve", my_solve)')

    how = {"requires": requires, "claim": claim, "arrays": arrays, "batched": batched}
    gate = Gate()

    def pairs(metafunc: pytest.Metafunc) -> list[tuple[Implementation, Case]]:
        project = find_project(metafunc.definition.path.parent)
        defaults = project.settings if project else {}
        chosen = select_for_tools(
            task, implementations, package, library=library, project=project, **how
        )
        if not chosen:
            where = package or defaults.get("package") or task
            raise InputError(f"no function in {where} has @matassay.implementation on it")
        gate.open(baseline, metafunc.config.rootpath, project)
        metafunc.config.add_cleanup(gate.close)
        own = defaults.get("suite", suite) if suite == "quick" else suite
        which = metafunc.config.getoption("matassay_suite") or own
        names, types, extras = (
            given or defaults.get(key, ())
            for key, given in {"families": families, "dtypes": dtypes, "accepts": accepts}.items()
        )
        trials = trials_of(plan_suite(chosen, which, as_names(names), list(sizes), types, extras))
        if not trials and which == own:
            raise InputError("no case matches these arguments")
        return [(rival, trial.case) for trial in trials for rival in trial.rivals]

    def expand(metafunc: pytest.Metafunc) -> None:
        try:
            found = pairs(metafunc)
        except InputError as error:
            raise pytest.Collector.CollectError(f"matassay.tests_for: {error}") from None
        for rival, case in found:
            gate.cases.setdefault(rival.key, []).append(case)
        metafunc.parametrize("matassay_case", found, ids=[f"{i.name}:{c.id}" for i, c in found])

    @pytest.mark.matassay
    @pytest.mark.filterwarnings("ignore:Benchmark fixture was not used")
    def test(matassay_case: tuple[Implementation, Case], request: pytest.FixtureRequest) -> None:
        implementation, case = matassay_case
        with limited(1, brief=True):
            result = gate.verdict(case, implementation, request.node)
            if "benchmark" in request.fixturenames:
                _time(request.getfixturevalue("benchmark"), implementation, case, result)
        if result.verdict.broken:
            pytest.fail(str(result), pytrace=False)
        if result.verdict is Verdict.KNOWN:
            pytest.xfail(f"known: {result.cause}")
        if not result.verdict.judged:
            # The first test of a function stands in for all: skips alone must not look green.
            first, *others = gate.cases[implementation.key]
            if case is first and not any(
                gate.verdict(c, implementation).verdict.judged for c in others
            ):
                pytest.fail(f"no case of {implementation.name} was judged: {result.cause}", False)
            pytest.skip(f"{result.verdict}: {result.cause}")

    test.matassay_expand = expand  # type: ignore[attr-defined]
    return test


# The function's name would otherwise make pytest collect it, once imported into a test file.
tests_for.__test__ = False  # type: ignore[attr-defined]


def _time(benchmark: Any, implementation: Implementation, case: Case, result: Result) -> None:
    if not is_worth_timing(result) or result.worst_check is None:
        return
    benchmark.group = case.id
    benchmark.extra_info.update(digits=result.digits, worst_ratio=result.worst_check.ratio)
    if reason := unpinned(1):
        warnings.warn(reason, stacklevel=1)
    problem = case.pose()
    with contained():
        benchmark.pedantic(
            Call.run,
            setup=lambda: ((Call(implementation, problem),), {}),
            rounds=MOST_SAMPLES,
            warmup_rounds=1,
        )
