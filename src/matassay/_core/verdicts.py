"""What judging produces: checks, verdicts and the result of one case."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Self

#: LAPACK's test programs use the same figure, for ratios scaled the same way.
THRESHOLD = 30.0
#: How a hint begins that names a claim under which the result is no failure.
WEAKER_CLAIM = "it would keep the claim"
#: How that hint ends if the claim holds only because it is void.
BY_DEFAULT = " (it promises nothing on this input)"


@dataclass(frozen=True)
class Check:
    """An error in units of the rounding that theory allows, so a sound result is near 1.

    >>> Check("orthogonality", ratio=0.8).passed
    True
    >>> Check("orthogonality", ratio=float("nan")).passed
    False
    """

    name: str
    ratio: float
    threshold: float = THRESHOLD

    @classmethod
    def of(cls, name: str, error: float, allowed: float, threshold: float = THRESHOLD) -> Self:
        """The check ``error / allowed``. No error at all passes even where none is allowed."""
        if error == 0:
            return cls(name, 0.0, threshold)
        return cls(name, float(error) / float(allowed) if allowed else math.inf, threshold)

    @property
    def passed(self) -> bool:
        # Test for success, so that NaN fails.
        return bool(self.ratio < self.threshold)

    @property
    def severity(self) -> float:
        """The ratio as a fraction of the threshold; NaN counts as the worst."""
        return math.inf if math.isnan(self.ratio) else self.ratio / self.threshold


class Verdict(StrEnum):
    """The outcome of one implementation on one case. Members equal their names as strings."""

    PASS = "pass"
    FAIL = "fail"
    KNOWN = "known"
    INCONCLUSIVE = "inconclusive"
    SKIPPED = "skipped"
    ERROR = "error"

    def __repr__(self) -> str:
        return repr(self.value)

    @property
    def broken(self) -> bool:
        """Whether the implementation broke its claim."""
        return self in (Verdict.FAIL, Verdict.ERROR)

    @property
    def judged(self) -> bool:
        return self not in (Verdict.SKIPPED, Verdict.INCONCLUSIVE)


@dataclass(frozen=True)
class Result:
    """One implementation on one case. docs/commands.md describes each field."""

    task: str
    implementation: str
    family: str
    case: str
    dtype: str
    verdict: Verdict
    claim: str = "stable"
    digits: float | None = None
    checks: tuple[Check, ...] = ()
    seconds: float | None = None
    spread: float | None = None
    cause: str = ""
    message: str = ""
    rerun: str = ""
    repeatable: bool = True
    size: int | None = None
    condition: float | None = None
    properties: tuple[str, ...] = ()
    metrics: Mapping[str, float] = field(default_factory=dict)
    parameters: Mapping[str, float] = field(default_factory=dict)
    history: tuple[tuple[int, float], ...] = ()
    host: str = ""
    overwrites: bool = False
    hints: tuple[str, ...] = ()
    library: str = ""
    cores: float | None = field(default=None, compare=False)
    pace: float | None = field(default=None, compare=False)

    @property
    def worst_check(self) -> Check | None:
        return max(self.checks, key=lambda check: check.severity, default=None)

    def __str__(self) -> str:
        head = f"{self.verdict}: {self.implementation} on {self.case}"
        if self.digits is not None:
            head += f", {self.digits:.1f} correct digits"
        lines = [head, self.message] if self.message else [head]
        lines += [
            f"{check.name}: ratio {check.ratio:.3g} "
            f"({'below' if check.passed else 'NOT below'} {check.threshold:g})"
            for check in self.checks
        ]
        claims = [hint for hint in self.hints if hint.startswith(WEAKER_CLAIM)]
        lines += [hint for hint in self.hints if hint not in claims[1:]]
        if self.overwrites:
            lines.append("it overwrote its input")
        if self.rerun:
            lines.append(f"rerun: {self.rerun}")
        return "\n  ".join(lines)
