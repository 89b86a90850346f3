"""Classes of inputs. Within one, rounding decides which cases fail."""

from bisect import bisect
from typing import NamedTuple, Self

from ..._core import registry
from ..._core.cases import ODDITIES
from ..._core.verdicts import Result

#: They lie between the powers of ten at which the families put their condition numbers.
_BANDS = {"3e2": 3e2, "3e5": 3e5, "3e8": 3e8, "3e11": 3e11}
#: A function that fails where one of these is missing may fail wherever it is.
_SAFEGUARDS = ("full-rank", "moderate-scale")
_FAMILY, _CONDITION = "family ", "condition > "


class Inputs(NamedTuple):
    """Hard inputs go by what makes them so, and ordinary ones by their family."""

    band: int = 0
    hazards: frozenset[str] = frozenset()
    family: str = ""

    @classmethod
    def of(cls, result: Result) -> Self:
        detected = getattr(registry.tasks.get(result.task), "properties", {})
        lacking = (tag for tag in _SAFEGUARDS if tag in detected and tag not in result.properties)
        hazards = {detected[tag] for tag in lacking} | (ODDITIES.keys() & result.properties)
        band = bisect(list(_BANDS.values()), result.condition or 1)
        return cls(band, frozenset(hazards)) if band or hazards else cls(family=result.family)

    @classmethod
    def parse(cls, text: str) -> Self:
        if text.startswith(_FAMILY):
            return cls(family=text.removeprefix(_FAMILY))
        first, *rest = words = text.split(", ")
        if first.startswith(_CONDITION):
            return cls(1 + list(_BANDS).index(first.removeprefix(_CONDITION)), frozenset(rest))
        return cls(0, frozenset(words))

    def __str__(self) -> str:
        if self.family:
            return _FAMILY + self.family
        band = [_CONDITION + list(_BANDS)[self.band - 1]] if self.band else []
        return ", ".join(band + sorted(self.hazards))

    def is_as_hard_as(self, other: "Inputs") -> bool:
        if self.family or other.family:
            return self == other
        return self.band >= other.band and self.hazards >= other.hazards
