"""Printed figures, and whether recomputing them agrees."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np

from ._errors import InputError, one_line


@dataclass(frozen=True)
class Printed:
    """A printed number or array, beside what we compute for it.

    They agree if every entry is within ``atol + rtol·|printed|``; set those from the digits
    printed. For a misprint, `correct` is the right value: the computed one must then agree with
    it, and not with the printed one.
    """

    label: str
    printed: Any
    computed: Any
    rtol: float = 0.0
    atol: float = 0.0
    correct: Any = None

    @property
    def status(self) -> str:
        if self.correct is None:
            return "agrees" if self._matches(self.printed) else "disagrees"
        is_misprint = self._matches(self.correct) and not self._matches(self.printed)
        return "misprint" if is_misprint else "disagrees"

    def _matches(self, expected: Any) -> bool:
        computed, expected = np.asarray(self.computed, complex), np.asarray(expected, complex)
        tolerance = self.atol + self.rtol * abs(expected)
        return computed.shape == expected.shape and bool(
            (abs(computed - expected) <= tolerance).all()
        )


@dataclass(frozen=True)
class Figure:
    id: str
    paper: str
    where: str
    #: What is misprinted, or why the figure cannot be rebuilt.
    note: str
    recompute: Callable[[], Iterable[Printed]] | None


@dataclass(frozen=True)
class Recomputed:
    figure: Figure
    status: str
    values: tuple[Printed, ...]
    note: str


figures: dict[str, Figure] = {}


@dataclass(frozen=True)
class Paper:
    """Registers the figures of one paper, cited by author and year."""

    citation: str

    def figure(self, id: str, where: str, note: str = "") -> Callable[[Any], Any]:
        """Decorates a generator of `Printed`."""

        def register(recompute: Callable[[], Iterable[Printed]]) -> Any:
            self._add(Figure(id, self.citation, where, note, recompute))
            return recompute

        return register

    def unrebuildable(self, id: str, where: str, why: str) -> None:
        self._add(Figure(id, self.citation, where, why, None))

    def _add(self, figure: Figure) -> None:
        if figures.setdefault(figure.id, figure) is not figure:
            raise InputError(f"figure {figure.id!r} is registered twice")


def recompute(figure: Figure) -> Recomputed:
    if figure.recompute is None:
        return Recomputed(figure, "unrebuildable", (), figure.note)
    try:
        values = tuple(figure.recompute())
        statuses = {value.status for value in values} or {"disagrees"}
    except Exception as error:
        return Recomputed(figure, "disagrees", (), f"Recomputing it raised {one_line(error)}")
    status = next(status for status in ("disagrees", "misprint", "agrees") if status in statuses)
    return Recomputed(figure, status, values, figure.note)
