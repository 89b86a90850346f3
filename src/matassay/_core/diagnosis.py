"""Likely causes of a failure, for the author of the function to read."""

import inspect
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from .degenerate import Degenerate
from .judging import Judge
from .layouts import Stored
from .outcomes import Answered, Malformed, Outcome, Raised
from .registry import HALVES, Implementation
from .verdicts import BY_DEFAULT, WEAKER_CLAIM, Result, Verdict

#: An error of this many times the limit is a wrong answer, and no loss of accuracy.
_GROSS = 100


def diagnosed(
    result: Result, judge: Judge, implementation: Implementation, outcome: Outcome
) -> Result:
    """With its `hints`. A convention is named only if the answer passes once it is undone."""
    if not result.verdict.broken:
        return result
    hints: list[str] = []
    # A hint that cannot be worked out is no reason to lose the verdict.
    with suppress(Exception), np.errstate(all="ignore"):
        if isinstance(outcome, Raised):
            hints += _of_error(outcome, judge, implementation)
        if isinstance(outcome, Answered):
            hints += _of_precision(outcome, judge)
        if not isinstance(judge.problem, Degenerate):
            if isinstance(outcome, Answered | Malformed):
                hints += _of_conventions(outcome, judge, result)
            if isinstance(outcome, Answered):
                hints += judge.problem._diagnose(outcome.answer, result.claim)
            if isinstance(outcome, Answered | Raised):
                hints += _of_claims(outcome, judge, result.claim)
    return replace(result, hints=tuple(hints))


def _of_error(error: Raised, judge: Judge, implementation: Implementation) -> Iterator[str]:
    if error.kind not in ("TypeError", "AttributeError", "RuntimeError"):
        return
    if re.search(r"keyword argument|positional argument", error.message):
        parameters = inspect.signature(judge.case.task).parameters.values()
        words = [p.name + "=..." * (p.kind is p.KEYWORD_ONLY) for p in parameters]
        yield f"the task calls it as f({', '.join(words)}), so it must take those arguments"
    elif not implementation.arrays and re.search(r"ndarray|Tensor|numpy", error.message):
        is_jax = "attribute 'at'" in error.message
        name = "torch" if "Tensor" in error.message else "jax" if is_jax else error.loaded
        if name or "ndarray" in error.message:
            name = name or "MODULE"
            yield (
                "it may want another library's arrays, and was given NumPy's: "
                f'pass --arrays {name} or declare arrays="{name}"'
            )


def _of_precision(outcome: Answered, judge: Judge) -> Iterator[str]:
    asked = judge.case.dtype if judge.case.dtype in HALVES else judge.problem.dtype.name
    single = {"float64": "float32", "complex128": "complex64"}.get(asked)
    narrow = set() if asked in HALVES else set(HALVES)
    narrow |= {"float32", "complex64"} if single else set()
    if got := min(narrow & set(outcome.dtypes), default=""):
        text = f"the answer came back in {got}, though {asked} was asked"
    elif single and _holds_single(outcome.answer):
        text, got = (
            f"the answer holds only the digits of {single}, though {asked} was asked",
            single,
        )
    else:
        return
    if outcome.refuses_by_nan:
        text += "; JAX computes in 32 bits unless jax_enable_x64 is set, as --arrays jax does"
    if got not in HALVES or judge.case.task._takes_halves:
        text += f"; to judge it in that precision, pass --dtype {got} or declare dtypes"
    yield text


def _holds_single(answer: Any) -> bool:
    """Whether all entries fit in 24 bits, and not just because they are small integers."""
    parts = answer if isinstance(answer, tuple) else (answer,)
    values = np.concatenate([np.ravel(part) for part in parts]).astype(complex).view(float)
    mantissas = np.frexp(values[np.isfinite(values)])[0]
    return not (mantissas * 2**24 % 1).any() and (mantissas * 2**20 % 1).any()


def _of_conventions(outcome: Answered | Malformed, judge: Judge, result: Result) -> Iterator[str]:
    problem, worst = judge.problem, result.worst_check
    answer = outcome.answer if isinstance(outcome, Answered) else outcome.output
    if answer is None or (worst and worst.severity < _GROSS):
        return
    for text, undo in problem._mistakes.items():
        with suppress(ValueError, TypeError, LookupError):
            if _passes(judge, Answered(problem.read(undo(answer))), result.claim):
                yield text
    A = problem.args[0]
    if isinstance(outcome, Answered) and np.ndim(A) == 2 and len(set(A.shape)) == 1:
        with suppress(ValueError):
            args = (A.T.copy(), *problem.args[1:])
            stored = tuple(own and Stored(own.value) for own in problem._stored)
            other = Judge(replace(judge.case, args=args, stored=stored, backward_only=True))
            if not np.array_equal(A, A.T) and _passes(other, outcome, result.claim):
                yield "it reads A transposed, as if row-major storage were column-major"


def _of_claims(outcome: Outcome, judge: Judge, claim: str) -> Iterator[str]:
    for other in judge.problem.claims:
        if other != claim and not (verdict := judge.weigh(outcome, other)[0]).broken:
            hint = f'{WEAKER_CLAIM} "{other}": pass --claim {other}, or declare it'
            yield hint if verdict is Verdict.PASS else hint + BY_DEFAULT


def _passes(judge: Judge, outcome: Outcome, claim: str) -> bool:
    return judge.weigh(outcome, claim)[0] is Verdict.PASS
