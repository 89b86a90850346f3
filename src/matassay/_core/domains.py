"""Requirements on the shape of the first argument, such as ``order=3`` or ``columns<=4``."""

import operator
import re
from collections.abc import Iterable, Sequence

_BOUND = re.compile(r"(order|rows|columns) *(==?|<=?|>=?) *(\d{1,9})")
_RELATIONS = {
    "=": operator.eq,
    "==": operator.eq,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}


def is_bound(requirement: str) -> bool:
    return bool(_BOUND.fullmatch(requirement))


def keeps(requirement: str, shape: Sequence[int]) -> bool:
    """Whether it is a bound, and `shape` is within it. The order bounds every axis."""
    if not (found := _BOUND.fullmatch(requirement)):
        return False
    lengths = {"order": shape, "rows": shape[:1], "columns": shape[-1:]}[found[1]]
    return all(_RELATIONS[found[2]](length, int(found[3])) for length in lengths)


def fixed_order(requirements: Iterable[str]) -> int:
    """The one order or number of columns that they allow, or 0."""
    bounds = filter(None, map(_BOUND.fullmatch, sorted(requirements)))
    return next((int(b[3]) for b in bounds if b[2] in ("=", "==")), 0)
