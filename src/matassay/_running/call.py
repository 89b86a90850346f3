"""The one place where an implementation is called."""

import copy
import random
import signal
import sys
import zlib
from collections.abc import Callable, Sequence
from contextlib import nullcontext
from dataclasses import replace
from functools import partial
from itertools import zip_longest
from multiprocessing import parent_process
from time import perf_counter, process_time
from typing import Any

import numpy as np

from .._core.arrays import arrays_named, leaves, refuses_by_nan, replica, to_numpy, wait_for
from .._core.cache import fingerprint
from .._core.degenerate import Empty
from .._core.errors import one_line
from .._core.layouts import Stored, is_half
from .._core.outcomes import Answered, Malformed, Outcome, Raised
from .._core.registry import INTEGERS, Implementation
from .._core.task import Task
from . import threads
from .stacks import Neighbour, Stack, neighbours_of, stacked
from .state import contained


class Call:
    """One call, on its own copy of the input. Only `run` belongs inside a clock.

    A batched function gets the `stack`, or else the problem as a stack of one.
    """

    def __init__(
        self, implementation: Implementation, problem: Task, stack: Stack | None = None
    ) -> None:
        self._implementation, self._problem = implementation, problem
        self._stack = stack or (stacked(problem) if implementation.batched else None)
        self._stored = self._stack.args if self._stack else problem._stored
        # One by one, so that an array that is passed twice becomes two.
        self._args = [self._fresh(*pair) for pair in zip_longest(problem.args, self._stored)]
        self._options = {name: _copy(value) for name, value in problem.options.items()}
        self._scope: Callable[[], Any] = nullcontext
        self._finish: Callable[[], Any] | None = None
        self.raised: Raised | None = None
        self._function: Callable[[], Any]
        try:
            self._prepare()
        except Exception as error:
            self._function = partial(_throw, error)
        if isinstance(problem, Empty):
            # NumPy reuses small blocks that were just freed, so an answer that is left unset shows.
            _ = [np.full(length, np.nan, "f") for length in range(1, 20) for _ in range(8)]

    def run(self) -> None:
        """Call it, and wait until the answer exists."""
        function = self._function
        with self._scope():
            used, start = process_time(), perf_counter()
            self._output = function()
            stop = perf_counter()
            self.seconds = (perf_counter() if wait_for(self._output) else stop) - start
            #: Of all threads together.
            self.processor_seconds = process_time() - used

    def attempt(self, seed: int = 0) -> None:
        """`run` from seeded global generators, so that nothing it does reaches another result."""
        np.random.seed(seed)  # noqa: NPY002
        random.seed(seed)
        with contained(self._implementation.precision):
            try:
                self.run()
                if self._finish:
                    self._output = self._finish()
            except BaseException as error:
                self.raised = _described(error)

    def outcome(self) -> Outcome:
        """What came of `attempt`."""
        return self.outcomes([(self._problem, self._stack)])[0]

    def outcomes(self, slices: Sequence[tuple[Task, Stack | None]]) -> list[Outcome]:
        """The same for each slice of a stack. A lazy answer may run its own code here too."""
        if self.raised:
            return [replace(self.raised, overwrites=self._overwrote())] * len(slices)
        with contained(self._implementation.precision), self._scope():
            try:
                output = to_numpy(self._output)
                kinds = {part.dtype.name for part in leaves(output) if hasattr(part, "dtype")}
                facts = self._overwrote(), tuple(sorted(kinds)), refuses_by_nan(self._output)
                return [_read(problem, stack, output, facts) for problem, stack in slices]
            except Exception as error:
                return [Malformed(one_line(error))] * len(slices)
            except BaseException as error:
                return [_described(error)] * len(slices)

    def _prepare(self) -> None:
        implementation = self._implementation
        threads.before_calling(implementation)
        if arrays := arrays_named(implementation.arrays):

            def convert(value: Any) -> Any:
                return arrays.convert(value) if isinstance(value, np.ndarray) else value

            dtypes = [value.dtype for value in self._args if isinstance(value, np.ndarray)]
            self._scope = partial(arrays.scope, dtypes)
            with self._scope():
                self._args = [
                    replica(own.tensor) if _is_as_given(value, own) else convert(value)
                    for value, own in zip_longest(self._args, self._stored)
                ]
                self._options = {name: convert(value) for name, value in self._options.items()}
                wait_for((*self._args, *self._options.values()))
        self._function = partial(implementation.function, *self._args, **self._options)
        if implementation.staged:
            self._function, self._finish = self._function()

    def _fresh(self, value: Any, stored: Stored | None) -> Any:
        if stored is None:
            return _copy(value)
        # One that lists its dtypes, and no integer among them, gets the same values as floats.
        dtypes = self._implementation.dtypes
        if is_half(stored.value) or not hasattr(value, "dtype"):
            return stored.fresh()
        if not dtypes or set(dtypes) & set(INTEGERS):
            return stored.fresh()
        return stored.fresh(
            value.dtype if value.dtype.name in dtypes else np.result_type(value.dtype, float)
        )

    def _overwrote(self) -> bool:
        triples = zip_longest(self._args, self._problem.args, self._stored)
        return any(_differs(now, stored.value if stored else was) for now, was, stored in triples)


def call_repeatedly(
    implementation: Implementation,
    problem: Task,
    case_id: str,
    times: int,
    before_call: Callable[[], None],
    *,
    alone: bool = False,
) -> list[Outcome]:
    """The distinct outcomes. Hidden state shows on the second call.

    Unless `alone`, a batched function gets the problem among neighbours.
    """

    def attempt(k: int, stack: Stack | None) -> Call:
        before_call()
        call = Call(implementation, problem, stack)
        # The global generators differ from call to call, and yet each call can be repeated.
        call.attempt(_seed(f"{case_id} {k}"))
        return call

    def is_refused(neighbour: Neighbour) -> bool:
        # A singular matrix that gets through alone may still be refused in a stack.
        if neighbour.may_be_refused(implementation.claim):
            return True
        own = neighbour.args
        args = [Stored(a[None] if np.ndim(a) and isinstance(a, np.ndarray) else a) for a in own]
        return bool(attempt(0, Stack(args, (1,), (0,))).raised)

    stack, seed = None, _seed(case_id)
    if implementation.batched and not alone:
        neighbours = neighbours_of(problem, implementation, seed)
        place = seed // 4096 % (len(neighbours) + 1)
        stack = stacked(problem, neighbours, place)
    first = attempt(0, stack)
    if stack and first.raised:
        # One slice that is rightly refused takes the whole stack with it.
        kept = [] if attempt(0, None).raised else [n for n in neighbours if not is_refused(n)]
        stack = stacked(
            problem, [kept[k % len(kept)] for k in range(len(neighbours)) if kept], place
        )
        first = attempt(0, stack)
    outcomes = [first.outcome(), *(attempt(k, stack).outcome() for k in range(1, times))]
    return list({fingerprint(o): o for o in outcomes}.values()) if times > 1 else outcomes


def _is_as_given(value: Any, stored: Stored | None) -> bool:
    return bool(stored and stored.tensor is not None and value.dtype == stored.value.dtype)


def _seed(text: str) -> int:
    return zlib.crc32(text.encode(errors="replace"))


def _throw(error: Exception) -> None:
    raise error


def _read(problem: Task, stack: Stack | None, output: Any, facts: Any) -> Outcome:
    try:
        output = stack.slice_of(output) if stack else output
        return Answered(problem.read(output), *facts)
    except ValueError as error:
        is_plain = all(type(part) is np.ndarray and part.dtype != object for part in leaves(output))
        parts = tuple(output) if isinstance(output, tuple) else output
        return Malformed(str(error), parts if is_plain and not isinstance(output, list) else None)


def _described(error: BaseException) -> Raised:
    """Ctrl-C and a test runner's own signals pass through, but a sandbox never gets those."""
    in_sandbox = signal.getsignal(signal.SIGINT) is signal.SIG_IGN and parent_process()
    if not (in_sandbox or isinstance(error, Exception | SystemExit)):
        raise error
    kinds = [kind for kind in (MemoryError, NotImplementedError) if isinstance(error, kind)]
    # Each library has its own class of that name.
    refusal = isinstance(error, ValueError | ArithmeticError) or any(
        base.__name__.endswith("LinAlgError") for base in type(error).__mro__
    )
    loaded = next((name for name in ("torch", "jax") if sys.modules.get(name)), "")
    kind = [*kinds, type(error)][0].__name__.lstrip("_")
    return Raised(kind, one_line(error).lstrip("_"), refusal, loaded=loaded)


def _copy(value: Any) -> Any:
    """`deepcopy` alone takes several times as long on a small array."""
    is_plain_array = type(value) is np.ndarray and value.dtype != object
    return value.copy("K") if is_plain_array else copy.deepcopy(value)


def _differs(now: Any, before: Any) -> bool:
    """In value: sorting the indices of a sparse matrix does not count."""
    try:
        if isinstance(before, np.ndarray):
            now = to_numpy(now)
            # Bytes are the quicker to compare, until copying them costs more than the call.
            if now.shape == before.shape and (
                now.tobytes() == before.tobytes() if now.size < 10**5 else (now == before).all()
            ):
                return False
            return not np.array_equal(now, before, equal_nan=before.dtype.kind in "fcV")
        if hasattr(before, "tocsr"):
            return bool(np.nan_to_num((now.copy() - before.copy()).data).any())
    except Exception:
        # It is ruined, or was donated to the answer.
        return True
    return False
