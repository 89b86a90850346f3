"""From what an implementation did on a case to its verdict."""

import math
import shlex
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from .cases import ODDITIES, Case, is_array
from .degenerate import Degenerate, NonFinite
from .domains import keeps
from .errors import InputError, TooCostly, Unconfirmed, one_line
from .known import Known, conditions
from .outcomes import Answered, Lost, Malformed, Outcome, Raised
from .registry import Implementation
from .task import Task
from .verdicts import Check, Result, Verdict

#: From the best outcome of a call to the worst.
_ORDER = ("pass", "skipped", "inconclusive", "known", "fail", "error")
NOT_IMPLEMENTED = "not implemented"
#: NIST prints its certified values to this many digits.
_CERTIFIED_DIGITS = 15.0
_HISTORY_POINTS = 40
_NO_DIGIT = (
    "no digit is correct, which the claim allows: on this input the error that it permits is as "
    "large as the answer, or as its least value"
)


class Facts(NamedTuple):
    """What every result on a case says about its input."""

    size: int
    condition: float | None
    properties: tuple[str, ...]
    #: The numbers that describe the case, which reports can plot against.
    parameters: dict[str, float]


class Judge:
    """Judges every implementation on one case, sharing the reference among them."""

    def __init__(self, case: Case) -> None:
        self.case = case

    @cached_property
    def problem(self) -> Task:
        problem = self.case.pose()
        if self.case.all_digits and not self.case.backward_only and _lacks_digits(problem):
            # On a second copy, so that a failure leaves the checks that stand in for a reference.
            patient = replace(self.case).pose()
            vars(patient)["too_costly"] = lambda: False
            with suppress(Unconfirmed, InputError, MemoryError):
                _ = patient.exact
                return patient
        return problem

    @cached_property
    def facts(self) -> Facts:
        return self.find_facts()

    def find_facts(self) -> Facts:
        try:
            problem = self.problem
            given = {**self.case.parameters, **problem.options}
            numbers = {name: float(v) for name, v in given.items() if isinstance(v, int | float)}
            properties = tuple(sorted(self.case.declared.union(problem.tags(), self.case.oddities)))
            return Facts(problem.size, problem.condition, properties, numbers)
        except Exception as error:
            raise InputError(f"cannot pose {self.case.id}: {one_line(error)}") from error

    @cached_property
    def tags(self) -> frozenset[str]:
        """The input's properties, and the opposite of each that it lacks."""
        held, pairs = (
            frozenset(self.facts.properties),
            {**self.case.task.properties, **ODDITIES}.items(),
        )
        return held | {opposite for tag, opposite in pairs if tag not in held}

    def reason_to_skip(self, implementation: Implementation) -> str | None:
        if missing := implementation.requires - self.tags - self._kept(implementation.requires):
            return "requires " + ", ".join(sorted(missing))
        if implementation.dtypes and self.case.dtype not in implementation.dtypes:
            return f"does not support {self.case.dtype}"
        return None

    def known(self, implementation: Implementation) -> list[Known]:
        """The failures that it declared for this input."""
        # No numerical reason explains a wrong answer to an empty input.
        tags = frozenset(["empty"]) if "empty" in self.tags else self.tags
        named = (name for key in implementation.known for name in conditions(key))
        return implementation.known_on(tags | {self.case.family} | self._kept(named))

    def _kept(self, names: Iterable[str]) -> set[str]:
        """Those that are bounds on the shape, and hold."""
        shape = getattr(next(filter(is_array, self.case.args), None), "shape", ())
        return {name for name in names if keeps(name, shape)}

    def skip(self, implementation: Implementation) -> Result | None:
        """The result of an implementation that does not apply to this case."""
        if reason := self.reason_to_skip(implementation):
            return self._result(implementation, Verdict.SKIPPED, cause=reason, message=reason)
        return None

    def verdict(self, implementation: Implementation, outcomes: Sequence[Outcome]) -> Result:
        """The worst result among the distinct outcomes of repeated calls."""
        results = [self._conclude(implementation, self._judge(implementation, o)) for o in outcomes]
        result = max(results, key=badness)
        if any(getattr(outcome, "overwrites", False) for outcome in outcomes):
            result = replace(result, overwrites=True)
        return replace(result, repeatable=False) if len(results) > 1 else result

    def finish(self) -> None:
        """There will be no more verdicts on this case."""

    def _conclude(self, implementation: Implementation, result: Result) -> Result:
        """Excuse a failure that was declared, and give any other its rerun command."""
        if not result.verdict.broken:
            return result
        if (failed := numerical_failures(result)) and (entries := self.known(implementation)):
            excusing = [[entry for entry in entries if entry.excuses([check])] for check in failed]
            if all(excusing):
                return replace(result, verdict=Verdict.KNOWN, cause=excusing[0][0].reason)
            names = ", ".join(c.name for c, by in zip(failed, excusing, strict=True) if not by)
            message = f"{result.message}; its known entry does not excuse this {names}"
            result = replace(result, message=message)
        if not self.case.selector:
            return result
        words = ["matassay", "run", result.task, *implementation.selector, *self.case.selector]
        words += ["--digits"] * self.case.all_digits
        return replace(result, rerun=shlex.join(words))

    def _judge(self, implementation: Implementation, outcome: Outcome) -> Result:
        try:
            verdict, details = self.weigh(outcome, implementation.claim)
        except Exception as error:
            # Never a pass, and never the end of the run.
            message = f"the answer could not be judged: {one_line(error)}"
            verdict, details = Verdict.ERROR, {"cause": "not judged", "message": message}
        return self._result(implementation, verdict, **details)

    @np.errstate(all="ignore")
    def weigh(self, outcome: Outcome, claim: str) -> tuple[Verdict, dict[str, Any]]:
        match outcome:
            case Raised("NotImplementedError", message):
                return Verdict.SKIPPED, {"cause": NOT_IMPLEMENTED, "message": f"raised {message}"}
            case Raised() | Answered() if isinstance(self.problem, NonFinite) and _shows(outcome):
                return Verdict.PASS, {"checks": (Check("propagation", 0.0),)}
            case Lost(cause, message):
                return Verdict.ERROR, {"cause": cause, "message": message}
            case Malformed(message):
                return Verdict.FAIL, _outright("shape", message)
            case Raised(kind, message, refusal):
                details: dict[str, Any] = {"message": f"raised {message}"}
                refusal = refusal or isinstance(self.problem, Degenerate)
                if refusal and (excuse := self.problem.excuse(ValueError(message), claim)):
                    return Verdict.INCONCLUSIVE, details | {"cause": excuse}
                cause = f"refused with {kind}" if refusal else f"raised {kind}"
                cause = "out of memory" if kind == "MemoryError" else cause
                return Verdict.ERROR, details | {"cause": cause}
            case Answered(answer) if excuse := self.problem.excuse(answer, claim):
                details = self._figures(answer) if _is_finite(answer) else {"digits": 0.0}
                return Verdict.INCONCLUSIVE, details | {"cause": excuse, "message": excuse}
            case Answered(answer) if not _is_finite(answer):
                message = "the answer holds a NaN or an infinity"
                if excuse := self.problem.excuse(ValueError(), claim):
                    if outcome.refuses_by_nan:
                        return Verdict.INCONCLUSIVE, {"cause": excuse, "message": message}
                    message += "; this input may be refused, but only by raising LinAlgError"
                return Verdict.FAIL, _outright("finite", message)
        return self._check(outcome.answer, claim)

    def _check(self, answer: Any, claim: str) -> tuple[Verdict, dict[str, Any]]:
        checks: list[Check] = []
        missing: Unconfirmed | None = None
        try:
            for check in self.problem.checks(answer, claim):
                checks.append(check)
            _ = self.problem._needs_no_reference or self.problem._true_answer
        except Unconfirmed as failure:
            missing = failure
        details: dict[str, Any] = self._figures(answer) | {"checks": tuple(checks)}
        if failed := next((check for check in checks if not check.passed), None):
            message = self.problem.explanations.get(failed.name, "the error is too large")
            # A check of yes or no has an infinite ratio, which says nothing more.
            if math.isfinite(failed.ratio):
                message += (
                    f" ({failed.name} is {failed.ratio:.3g} times what rounding explains; "
                    f"the limit is {failed.threshold:g})"
                )
            return Verdict.FAIL, details | {"cause": failed.name, "message": message}
        # Backward checks vouch for an answer on their own, but not for a forward-error claim.
        vouched = isinstance(missing, TooCostly) and claim in self.problem.backward_claims
        if (missing and not vouched) or not checks:
            reason = f"no reference: {missing}" if missing else "no check applies to this input"
            return Verdict.INCONCLUSIVE, details | {"cause": reason, "message": reason}
        caveats = [
            f"backward checks only: {missing}" if missing else None,
            self.problem.caveat(answer, claim),
            _NO_DIGIT if details.get("digits", 1) < 1 else None,
        ]
        note = "; ".join(filter(None, caveats))
        return Verdict.PASS, details | {"cause": note, "message": note}

    def _figures(self, answer: Any) -> dict[str, Any]:
        metrics: dict[str, float] = {}
        figures: dict[str, Any] = {
            "metrics": metrics,
            "history": _thinned(self.problem.history(answer)),
        }
        if self.case.certified:
            metrics["certified_digits"] = _agreement(next(_arrays(answer)), self.case.certified)
        try:
            metrics.update(self.problem.metrics(answer))
            figures["digits"] = float(self.problem.digits(answer))
        except (Unconfirmed, InputError):
            # There is no reference, or the input has no answer.
            pass
        return figures

    def _result(self, implementation: Implementation, verdict: Verdict, **details: Any) -> Result:
        case = self.case
        return Result(
            case.task.name,
            implementation.name,
            case.family,
            case.id,
            case.dtype,
            verdict,
            claim=implementation.claim,
            library=implementation.library,
            **self.facts._asdict(),
            **details,
        )


def badness(result: Result) -> tuple[int, float, float]:
    """For finding the worst of several results."""
    worst = result.worst_check
    return _ORDER.index(result.verdict), -(result.digits or 0), worst.severity if worst else 0


def _lacks_digits(problem: Task) -> bool:
    """Whether only its full reference could give it some. A sparse one might not fit in memory."""
    is_served = problem._has_short_reference() or problem._needs_no_reference
    return not (is_served or problem.sparse) and problem.too_costly()


def _outright(check: str, message: str) -> dict[str, Any]:
    """The details of an answer that no error can be measured on."""
    return {"checks": (Check(check, math.inf),), "digits": 0.0, "cause": check, "message": message}


def numerical_failures(result: Result) -> list[Check]:
    """What a numerical reason can explain: a wrong number or a breakdown, but no crash or shape."""
    if result.cause.startswith("refused"):
        return [Check("refusal", math.inf)]
    return [check for check in result.checks if not check.passed and check.name != "shape"]


def peer_findings(results: Iterable[Result], chosen: Iterable[Implementation]) -> list[Result]:
    """The failures of built-in peers that are the library's own, and no slip in our adapter."""
    peers = {(i.task, i.name) for i in chosen if i.is_peer}
    return [
        r
        for r in results
        if r.verdict.broken
        and (r.task, r.implementation) in peers
        and (numerical_failures(r) or r.cause in ("crashed", "timed out"))
    ]


def _shows(outcome: Raised | Answered) -> bool:
    """Whether it lets on that the input was not finite."""
    return isinstance(outcome, Raised) or not _is_finite(outcome.answer)


def _is_finite(answer: Any) -> bool:
    return all(np.isfinite(part).all() for part in _arrays(answer))


def _thinned(history: Sequence[float]) -> tuple[tuple[int, float], ...]:
    """Enough points to draw a convergence history, the last included."""
    steps = np.linspace(0, len(history) - 1, min(len(history), _HISTORY_POINTS)).round()
    return tuple((int(step), float(f"{history[int(step)]:.3g}")) for step in steps)


def _arrays(answer: Any) -> Iterator[Any]:
    if isinstance(answer, tuple):
        for part in answer:
            yield from _arrays(part)
    elif np.asarray(answer).dtype.kind in "iufc":
        yield answer


def _agreement(computed: Any, certified: Sequence[str]) -> float:
    """The fewest digits in which any value agrees with its certified one."""
    errors = [
        (abs(Fraction(float(value.real)) - exact) + Fraction(abs(float(value.imag))))
        / (abs(exact) or 1)
        for value, exact in zip(np.ravel(computed), map(Fraction, certified), strict=True)
    ]
    worst = float(min([max(errors), Fraction(1)]))
    return abs(math.log10(max(worst, 10**-_CERTIFIED_DIGITS)))
