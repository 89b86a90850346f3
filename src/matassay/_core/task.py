"""The base class of tasks."""

import inspect
import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cached_property
from typing import Any, ClassVar

import numpy as np

from .cache import cached
from .errors import TooCostly, Unconfirmed
from .verdicts import Check

REFERENCE_DIGITS = 50
#: Past this many entries a short reference, if the task has one, is tried before the full one.
SHORT_FROM = 10_000
#: Short references take seconds up to this order, and are made beyond it only on request.
LARGEST_ORDER = 1100
_TOO_LARGE = "a reference for an input this large would take too long"


class _ExcuseHooks:
    """The four parts of the default `Task.excuse`, which a subclass may override in its place."""

    def no_promise(self, claim: str) -> str | None:
        """Why `claim` allows any outcome on this input."""
        return None

    def may_refuse(self) -> str | None:
        """Why a sound implementation may refuse this input."""
        return None

    def declined(self, answer: Any) -> str | None:
        """Why this answer is an honest report of failure."""
        return None

    def obligations(self, answer: Any, claim: str) -> Iterable[Check]:
        """The checks that hold even a `declined` answer."""
        return ()


class Task(_ExcuseHooks):
    """A mathematical problem. An instance is that problem posed on one input.

    A subclass spells the call signature in ``__init__``, validates there (raising
    `InputError`) and hands the arguments on. It must define `reference`, `checks` and
    `digits`; the other hooks have defaults. See docs/extending.md.
    """

    #: Set by `matassay.task`.
    name: ClassVar[str]
    #: The promises that an implementation may make. Each selects checks.
    claims: ClassVar[tuple[str, ...]] = ("stable",)
    #: The claims that the checks without a reference can vouch for, where one is too costly.
    backward_claims: ClassVar[tuple[str, ...]] = ("stable",)
    #: What a failure of each check means, in plain words.
    explanations: ClassVar[Mapping[str, str]] = {}
    #: The tags that `tags` may return, each with the tag of inputs that lack it.
    properties: ClassVar[Mapping[str, str]] = {}
    #: How the first problem of `from_matrix` gets its other arguments, in words.
    completion: ClassVar[str] = ""
    #: Whether a sparse matrix from a family or a file stays sparse. Otherwise it is made dense.
    sparse: ClassVar[bool] = False
    #: Whether the certified values in a NIST regression file are this task's answer.
    certifiable: ClassVar[bool] = False
    #: For `matassay hunt`: a letter for each axis of each argument, as in ``("mn", "m")``.
    axes: ClassVar[tuple[str, ...]] = ()
    #: Raise it whenever `reference` changes. None keeps references out of the disk cache.
    reference_version: ClassVar[int | None] = None
    #: Raise it whenever a check's ratio changes meaning. It starts a new accuracy history in asv.
    checks_version: ClassVar[int] = 1
    #: The names among `metrics` that asv tracks. Lower must be better.
    tracked_metrics: ClassVar[tuple[str, ...]] = ()
    #: asv times the first case of these families, at this size, that an implementation accepts.
    benchmark_families: ClassVar[tuple[str, ...]] = ()
    benchmark_size: ClassVar[int] = 100

    #: Whether a function is handed empty operands, to which the answer is empty or zero.
    _takes_empty: ClassVar[bool] = False
    #: The parts of that answer that are not zero, such as an empty product, with their values.
    _empty_answer: ClassVar[Mapping[str, float]] = {}
    #: Whether it can be judged in float16 and bfloat16. See halves.py.
    _takes_halves: ClassVar[bool] = False
    #: Whether its checks and digits are as good without the reference.
    _needs_no_reference: ClassVar[bool] = False
    #: Whether an infinite entry makes the answer infinite, so that a finite one is wrong.
    _grows_with_input: ClassVar[bool] = False
    #: Other conventions for the answer, in words, each with the function that undoes it.
    _mistakes: ClassVar[Mapping[str, Callable[[Any], Any]]] = {}
    #: Set by the case that poses it.
    _stored: tuple[Any, ...] = ()
    _backward_only = False
    _all_digits = False

    def __init__(self, *args: Any, **options: Any) -> None:
        self.args = args
        self.options = options
        #: What was done to the input or assumed about it, for the user to read.
        self.remarks: list[str] = []

    @classmethod
    def from_matrix(cls, A: Any, rng: np.random.Generator) -> Mapping[str, tuple[Any, ...]]:
        """The problems to pose on a family's matrix, as ``{label: arguments}``.

        A mapping at the end of the arguments holds keywords. Raise `InputError` to decline the
        matrix. By default a task takes no matrix families.
        """
        return {}

    @classmethod
    def _takes_matrices(cls) -> bool:
        return inspect.getattr_static(cls, "from_matrix") is not vars(Task)["from_matrix"]

    @classmethod
    def _answer_shapes(cls, args: Sequence[Any]) -> dict[str, list[tuple[int, ...]]]:
        """The shapes that each part of the answer may have."""
        raise NotImplementedError

    def reference(self, digits: int) -> Any:
        """The answer for the stored input, as mpmath numbers shaped like the task's output."""
        raise NotImplementedError

    def _short_reference(self) -> Any:
        """The parts of `reference` that are compared with, to 20 digits, in records for `Exact`."""
        raise NotImplementedError

    @classmethod
    def _has_short_reference(cls) -> bool:
        return cls._short_reference is not Task._short_reference

    def read(self, output: Any) -> Any:
        """An implementation's output as arrays. Raise `ValueError` if it is malformed."""
        if isinstance(output, tuple):
            return tuple(np.array(part) for part in output)
        return np.array(output)

    def checks(self, answer: Any, claim: str) -> Iterable[Check]:
        """The checks of a finite answer. Yield those that need no reference first."""
        raise NotImplementedError

    def digits(self, answer: Any) -> float:
        """How many significant digits of a finite answer agree with `exact`."""
        raise NotImplementedError

    def metrics(self, answer: Any) -> Mapping[str, float]:
        """Further figures to record, such as ``iterations``."""
        return {}

    def history(self, answer: Any) -> Sequence[float]:
        """The relative residual after 0, 1, 2, ... iterations, for the report to plot."""
        return ()

    def tags(self) -> Iterable[str]:
        """Which of `properties` the input has."""
        return ()

    def excuse(self, outcome: Any, claim: str) -> str | None:
        """Why an outcome is not held against the implementation, if it is not.

        The verdict is then ``inconclusive``. `outcome` is the answer; or an `Exception`, if the
        input was refused; or None, which asks whether every outcome would be excused.
        """
        if isinstance(outcome, Exception):
            return self.no_promise(claim) or self.may_refuse()
        reason = None if outcome is None else self.declined(outcome)
        if reason and all(check.passed for check in self.obligations(outcome, claim)):
            return reason
        return self.no_promise(claim)

    def caveat(self, answer: Any, claim: str) -> str | None:
        """What `claim` promises elsewhere and `checks` cannot hold this answer to, and why."""
        return None

    def _diagnose(self, answer: Any, claim: str) -> Iterable[str]:
        """What a failing answer shows about how it was computed."""
        return ()

    def too_costly(self) -> bool:
        """Whether a run should do without the reference, which would take minutes."""
        return False

    @property
    def condition(self) -> float | None:
        """The condition number of the input, where the task has one."""
        return None

    @property
    def size(self) -> int:
        """The largest dimension of the first argument."""
        return max(np.shape(self.args[0]), default=1) if self.args else 1

    @property
    def dtype(self) -> np.dtype[Any]:
        return getattr(self.args[0] if self.args else None, "dtype", np.dtype(float))

    @property
    def exact(self) -> Any:
        """The cached 50-digit reference."""
        if isinstance(self._reference_or_failure, Unconfirmed):
            raise self._reference_or_failure
        return self._reference_or_failure

    @cached_property
    def _reference_or_failure(self) -> Any:
        if self.too_costly():
            return TooCostly(_TOO_LARGE)
        # A failure is remembered too: it can take as long as a success.
        try:
            return cached_reference(self, REFERENCE_DIGITS)
        except Unconfirmed as failure:
            return failure

    @property
    def _true_answer(self) -> Any:
        """What checks and digits compare with: the short reference if there is one, or `exact`."""
        return self.exact if self._short_or_none is None else self._short_or_none

    @property
    def _goes_without_reference(self) -> bool:
        return self._short_or_none is None and self.too_costly()

    @cached_property
    def _short_or_none(self) -> Any:
        if self._backward_only or not self._has_short_reference():
            return None
        shape = self.args[0].shape
        if math.prod(shape) <= SHORT_FROM or not (self._all_digits or is_within_reach(shape)):
            return None
        try:
            with np.errstate(all="ignore"):
                return self._short_reference()
        except (Unconfirmed, np.linalg.LinAlgError):
            return None


def is_within_reach(shape: Sequence[int]) -> bool:
    """Whether a matrix is no more work than a square of `LARGEST_ORDER`, or twice that if tall."""
    short, long = sorted(shape)
    return short <= LARGEST_ORDER and short * long * max(short, 500) <= 2 * LARGEST_ORDER**3


def cached_reference(problem: Task, digits: int) -> Any:
    if problem.reference_version is None:
        return problem.reference(digits)
    key = (problem.name, problem.reference_version, digits, problem.args, problem.options)
    return cached(key, lambda: problem.reference(digits))


def argument_names(task: type[Task]) -> list[str]:
    """The positional arguments of the task's call signature."""
    parameters = inspect.signature(task).parameters.values()
    return [p.name for p in parameters if p.kind is p.POSITIONAL_OR_KEYWORD]
