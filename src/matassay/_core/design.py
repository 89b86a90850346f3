"""Covering designs: few inputs, among which every pair or triple of values on some axes is met."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from itertools import combinations, product
from typing import Any

import numpy as np

Row = dict[str, Any]

#: A function branches on these before it looks at a value.
_BRANCHING = ("structure", "n", "shape")
#: A function may be excused from all but their first values, so no other pair may rest on those.
_OPTIONAL = ("layout", "sides")


@dataclass(frozen=True, eq=False)
class Design(Mapping[str, tuple[Row, ...]]):
    """The parameter sets of each suite, made when first asked for.

    The first value of an axis is its plain one. An extreme value can hide a fault, or have the case
    skipped, so each pair is met with few other axes off their plain values.
    """

    axes: Mapping[str, Sequence[Any]]
    #: Whether a row of all the axes makes sense.
    allows: Callable[[Row], bool]
    #: The values that ``full`` adds.
    further: Mapping[str, Sequence[Any]] = field(default_factory=dict)
    #: Further rows for ``quick``, which may have parameters of their own.
    ladders: Sequence[Row] = ()
    #: Past this order, the checks that need no reference judge alone, if the task has such.
    reference_order: int = 40
    #: The arguments in which ``stress`` puts a NaN or an infinity.
    poisoned: Sequence[int] = (0, 1)
    #: For a row with ``argument`` and ``vary``: the arguments with that one changed, or None.
    vary: Callable[..., Any] | None = None
    #: Those that may be so changed even if the task has no ``axes``.
    free: Sequence[int] = ()

    __hash__ = object.__hash__
    __eq__ = object.__eq__

    def __iter__(self) -> Iterator[str]:
        return iter(("quick", "full", "stress"))

    def __len__(self) -> int:
        return 3

    @cache  # noqa: B019
    def __getitem__(self, suite: str) -> tuple[Row, ...]:
        if suite == "stress":
            return tuple(map(self._brief, self._nonfinite()))
        main = [name for name in self.axes if name not in _OPTIONAL]
        optional = [name for name in self.axes if name in _OPTIONAL]
        branching = [name for name in main if name in _BRANCHING]
        if suite == "quick":
            stages = [branching, *([a for a in main if a != b] for b in ("structure", "n"))]
            values = [name for name in main if name not in branching]
            stages += [[name, *rest] for name in optional for rest in (branching, values)]
            rows = [*self._cover([*stages, optional], 2, self.axes), *self.ladders]
        else:
            stages = [main, *([name, *main] for name in optional)]
            stages += [[*optional, name] for name in main]
            rows = [*self["quick"], *self._cover(stages, 3, self.axes_of("full"), self["quick"])]
        return tuple(map(self._brief, rows))

    @property
    def plain(self) -> Row:
        return {name: values[0] for name, values in self.axes.items()}

    def at_order(self, n: int) -> list[Row]:
        """The quick rows of the plain order, and of no ladder, moved to another."""
        free, plain = {*self.axes, "argument", "vary"}, self.plain
        rows = [row for row in self["quick"] if row["n"] == plain["n"] and row.keys() <= free]
        return [row | {"n": n} for row in rows if self.allows(plain | row | {"n": n})]

    def axes_of(self, suite: str) -> dict[str, list[Any]]:
        further = self.further if suite == "full" else {}
        return {name: [*values, *further.get(name, ())] for name, values in self.axes.items()}

    def _brief(self, row: Row) -> Row:
        """What its id shows: the structure, the order, and whatever else is not plain."""
        plain, shown = self.plain, ("structure", "n")
        return {k: v for k, v in (plain | row).items() if k in shown or plain.get(k, self) != v}

    def _nonfinite(self) -> Iterator[Row]:
        places = ("first", "inner", "last")
        for structure in self.axes.get("structure", [None]):
            row = {"structure": structure} if structure else {}
            is_usual = structure in (self.plain.get("structure"), "diagonal", "tridiagonal")
            if is_usual and self.allows(self.plain | row):
                for entry, argument, place in product(("nan", "inf"), self.poisoned, places):
                    yield row | {"entry": entry, "argument": argument, "place": place}

    def _cover(
        self,
        stages: Sequence[Sequence[str]],
        strength: int,
        axes: Mapping[str, Sequence[Any]],
        given: Sequence[Row] = (),
    ) -> Iterator[Row]:
        """In each stage only its axes vary. Greedily, the row that meets the most comes next."""
        rows = [self.plain | row for row in given if row.keys() <= axes.keys()]
        for stage in filter(None, stages):
            lengths, plain = [len(axes[name]) for name in stage], self.plain
            candidates, places = [], []
            for place in product(*map(range, lengths)):
                row = plain | {name: axes[name][k] for name, k in zip(stage, place, strict=True)}
                if self.allows(row):
                    candidates.append(row)
                    places.append(place)
            if not candidates:
                continue
            codes, unmet = [], []
            for group in combinations(range(len(stage)), min(strength, len(stage))):
                names, sizes = [stage[k] for k in group], [lengths[k] for k in group]
                met = {tuple(row[name] for name in names) for row in rows}
                every = product(*(axes[name] for name in names))
                unmet.append(np.array([values not in met for values in every]))
                codes.append(np.ravel_multi_index(tuple(np.array(places)[:, group].T), sizes))
            gains: Any = sum(
                open_[code].astype(int) for open_, code in zip(unmet, codes, strict=True)
            )
            while gains[best := int(gains.argmax())]:
                for open_, code in zip(unmet, codes, strict=True):
                    if open_[code[best]]:
                        open_[code[best]] = False
                        gains -= code == code[best]
                rows.append(candidates[best])
                yield candidates[best]
