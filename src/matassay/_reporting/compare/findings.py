"""What a comparison finds."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

#: What a results file says of its run that changes neither times nor rounding.
_INCIDENTAL = ("suites", "date", "sources", "timeout", "memory", "unfinished", "product")


@dataclass(frozen=True)
class Finding:
    #: The implementation and its task.
    subject: str
    #: ``verdict``, ``accuracy``, ``overwrites``, ``vanished`` or ``time``.
    kind: str
    text: str
    rerun: str = ""


@dataclass
class Comparison:
    regressions: list[Finding] = field(default_factory=list)
    improvements: list[Finding] = field(default_factory=list)
    #: Evidence that is missing or too thin, without which the comparison cannot pass.
    gaps: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    #: For each implementation on both sides: its subject, failures, accuracy and time ratio.
    rows: list[tuple[str, str, str, str]] = field(default_factory=list)
    accuracy_heading: str = "median digits"

    def warn_of_environments(self, old: Mapping[str, Any], new: Mapping[str, Any]) -> None:
        changes = [
            f"{key} {old.get(key, 'unknown')} -> {new.get(key, 'unknown')}"
            for key in {**old, **new}
            if key not in _INCIDENTAL and old.get(key) != new.get(key)
        ]
        if changes:
            self.warnings.append(
                f"The environments differ ({'; '.join(changes)}), which can change times "
                "and rounding."
            )

    def weigh_time(self, subject: str, ratio: float, noise: float, factor: float, on: str) -> None:
        """A change counts if it exceeds both the factor and the relative spread of the samples."""
        change = max(ratio, 1 / ratio)
        if change > factor and change - 1 > noise:
            findings, word = (
                (self.regressions, "slower") if ratio > 1 else (self.improvements, "faster")
            )
            text = f"{change:.1f}x {word} {on} (spread {noise:.0%})"
            findings.append(Finding(subject, "time", text))


def change(old: float | None, new: float | None, style: str) -> str:
    before, after = ("-" if value is None else format(value, style) for value in (old, new))
    return before if before == after else f"{before} -> {after}"
