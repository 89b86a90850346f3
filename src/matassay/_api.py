"""The Python calls."""

import inspect
import os
from collections.abc import Callable, Iterable, Sequence
from copy import deepcopy
from dataclasses import replace
from itertools import repeat, zip_longest
from typing import Any

import numpy as np

from ._core.arrays import arrays_of_values, is_tensor, to_numpy
from ._core.cases import Case
from ._core.errors import InputError, one_line
from ._core.layouts import Stored, as_given
from ._core.registry import as_names, is_built_in
from ._core.task import REFERENCE_DIGITS, Task, cached_reference
from ._core.verdicts import Result, Verdict
from ._discovery.selection import Choice, find_task, select
from ._discovery.suites import find_case
from ._reporting.baseline.file import Baseline
from ._reporting.results import Results
from ._running.environment import describe_environment, describe_ladders
from ._running.ladder import plan_ladders
from ._running.plan import DEFAULT_BUDGET, Job, Settings, plan_suite
from ._running.runner import execute, verify, verify_stack
from ._running.stacks import Stack, readings_of, slices_in
from ._running.state import exclusive

_HOW = ("arrays", "batched", "library")


def get(task: str, name: str) -> Callable[..., Any]:
    """The registered function, ready to call.

    >>> get("solve", "cholesky-solve")([[4.0, 2.0], [2.0, 2.0]], [6.0, 4.0])
    array([1., 1.])
    """
    return select([task], [name])[0].function


def reference_for(task: str, *args: Any, digits: int = REFERENCE_DIGITS, **options: Any) -> Any:
    """The answer for the stored floating-point input, correct to `digits` digits.

    It is shaped like the task's output, in object arrays of mpmath numbers. Raises
    `InputError` if the input has no answer, and `ArithmeticError` if none could be confirmed.

    >>> import mpmath
    >>> mpmath.nstr(reference_for("solve", [[3.0]], [1.0])[0], 25)
    '0.3333333333333333333333333'
    """
    if not isinstance(digits, int) or digits < 1:
        raise InputError(f"digits must be a positive integer, not {digits!r}")
    args, options = _on_host(args), _on_host(options)
    with exclusive():
        return cached_reference(_bound(task, args, options)(*args, **options), digits)


def case(case_id: str) -> tuple[tuple[Any, ...], dict[str, Any]]:
    """The arguments and the options of a case, as a function gets them: fresh, in their layouts.

    >>> (A,), options = case("inverse/covering-inverses/dense-n2/float64")
    >>> A.shape, options
    ((2, 2), {})
    """
    with exclusive():
        problem = find_case(case_id).pose()
    pairs = zip_longest(problem.args, problem._stored)
    args = tuple(stored.fresh() if stored else deepcopy(value) for value, stored in pairs)
    return args, deepcopy(dict(problem.options))


def check(
    task: str, implementation: Choice, *args: Any, claim: str | None = None, **options: Any
) -> Result:
    """Judge a function, or a registered name, on one input.

    A registered function keeps its declared claim, unless `claim` names another. The function gets
    arrays of the same library as the arguments. If those have leading axes, it gets the whole
    stack, and the worst slice counts. `options` go to the task, but for ``arrays``, ``batched``,
    ``library`` and ``digits``, which are those of `run`.

    >>> import numpy as np
    >>> check("solve", np.linalg.solve, [[2.0, 1.0], [1.0, 3.0]], [1.0, 1.0]).verdict
    'pass'
    """
    with exclusive():
        own = inspect.signature(find_task(task)).parameters
        how = {k: options.pop(k) for k in _HOW if k in options and k not in own}
        digits = "digits" not in own and bool(options.pop("digits", False))
        chosen = select([task], [implementation], claim=claim, **how)[0]
        given = arrays_of_values(args)
        is_undeclared = not (chosen.arrays or is_built_in(chosen.origin))
        if is_undeclared or given.partition(":")[0] == chosen.arrays:
            chosen = replace(chosen, arrays=given)
        tensors = [a if chosen.arrays == given and is_tensor(a) else None for a in args]
        args, options = _on_host(args), _on_host(options)

        def judged(extra: list[int]) -> Result:
            shape, slices = slices_in(args, extra)
            cases = [case_of(task, own, options, digits) for own in slices]
            if shape:
                pairs = zip(map(_as_array, args), tensors, strict=True)
                whole = [_with_tensor(as_given(a, a), a, t) or Stored(a) for a, t in pairs]
                return verify_stack(cases, Stack(whole, shape, ()), chosen)
            (only,) = cases
            if any(tensor is not None for tensor in tensors):
                stored = map(_with_tensor, only.stored or repeat(None), only.pose().args, tensors)
                only = replace(only, stored=tuple(stored))
            return verify(only, chosen)

        return _best_reading(judged, readings_of(_bound(task, args, options), args))


def assert_accurate(
    task: str, implementation: Choice, *args: Any, claim: str | None = None, **options: Any
) -> Result:
    """Like `check`, but raise `AssertionError` unless the verdict is ``pass`` or ``known``.

    A skipped or inconclusive case raises too: a test that cannot fail vouches for nothing.
    """
    __tracebackhide__ = True
    result = check(task, implementation, *args, claim=claim, **options)
    if result.verdict not in (Verdict.PASS, Verdict.KNOWN):
        raise AssertionError(str(result))
    return result


def run(
    *tasks: str,
    implementations: Iterable[Choice] = (),
    requires: Iterable[str] = (),
    claim: str | None = None,
    suite: str = "quick",
    families: Iterable[str] = (),
    sizes: Iterable[int] = (),
    dtypes: Iterable[Any] = (),
    timing: bool = True,
    timeout: float | None = None,
    jobs: int = 1,
    threads: int = 1,
    accepts: Iterable[str] = (),
    arrays: str | None = None,
    batched: bool = False,
    library: str | Iterable[str] = (),
    baseline: str | os.PathLike[str] | None = None,
    budget: float = DEFAULT_BUDGET,
    digits: bool = False,
) -> Results:
    """Verify and time implementations on a whole suite, as ``matassay run`` does.

    With no `tasks` all run, and with no `implementations` all that are registered. The other
    arguments match the command's options. Without `timeout` or `jobs`, the functions are
    called in this process.
    """
    if callable(implementations) or isinstance(implementations, str):
        implementations = [implementations]
    if jobs < 1 or threads < 1 or not budget > 0 or (timeout is not None and not timeout > 0):
        raise InputError("jobs, threads, budget and timeout must be positive")
    how: dict[str, Any] = {"arrays": arrays, "batched": batched, "library": library}
    chosen = select(tasks, implementations, requires=requires, claim=claim, **how)
    settings = Settings(timing, timeout, jobs, threads, digits=digits)
    plan: Sequence[Job]
    if suite == "speed":
        settings = replace(settings, budget=budget)
        plan = plan_ladders(chosen, as_names(families), list(sizes), dtypes)
    else:
        plan = plan_suite(chosen, suite, as_names(families), list(sizes), dtypes, accepts)
    accepted = Baseline.load(baseline) if baseline else Baseline()
    results = accepted.applied(execute(plan, settings))
    return Results(
        results, describe_environment(threads, chosen) | describe_ladders(plan, settings)
    )


def case_of(
    name: str, args: tuple[Any, ...], options: dict[str, Any], digits: bool = False
) -> Case:
    given = Case(_bound(name, args, options), "input", "", "", args, options, all_digits=digits)
    return replace(given, dtype=given.pose().dtype.name).as_given(args, promoted=False)


def _best_reading(judged: Callable[[list[int]], Result], readings: list[list[int]]) -> Result:
    """Where the arguments can be split into slices in two ways, the answer's shape decides."""
    misshapen, errors = [], []
    for reading in readings:
        try:
            result = judged(reading)
        except InputError as error:
            errors.append(error)
            continue
        if result.cause != "shape":
            return result
        misshapen.append(result)
    if not misshapen:
        raise errors[0]
    return misshapen[0]


def _with_tensor(stored: Stored | None, taken: Any, tensor: Any) -> Stored | None:
    """Unless the task has made something else of it, such as a vector of a column."""
    if tensor is None or not isinstance(taken, np.ndarray) or tensor.shape != taken.shape:
        return stored
    return replace(stored or Stored(taken), tensor=tensor)


def _on_host(value: Any) -> Any:
    try:
        return to_numpy(value)
    except (TypeError, RuntimeError) as error:
        raise InputError(f"cannot read the values of an argument: {one_line(error)}") from None


def _as_array(value: Any) -> Any:
    return np.asarray(value) if isinstance(value, list | tuple) else value


def _bound(name: str, args: tuple[Any, ...], options: dict[str, Any]) -> type[Task]:
    task = find_task(name)
    signature = inspect.signature(task)
    try:
        signature.bind(*args, **options)
    except TypeError as error:
        raise InputError(f"{name} takes {', '.join(signature.parameters)}: {error}") from None
    return task
