"""Verdicts kept on disk. Judging is a function of input, answer, claim and the judge's code.

An implementation is always called. If it returns, bit for bit, an answer that this very code has
judged before, the verdict is looked up.
"""

import hashlib
import pickle
from typing import Any

from .._core.cache import fingerprint, read_entry, write_entry
from .._core.cases import Case
from .._core.judging import Facts, Judge
from .._core.outcomes import Answered, Outcome
from .._core.registry import is_built_in
from .._core.verdicts import Check, Verdict
from .._discovery.sources import own_digest

#: For each case. The oldest go first.
_MOST_ANSWERS = 64


def can_cache(case: Case) -> bool:
    """Not if a plugin's code has a say, since its changes would go unnoticed."""
    return case.built_in and is_built_in(case.task.__module__)


class CachingJudge(Judge):
    def __init__(self, case: Case) -> None:
        super().__init__(case)
        self._name = fingerprint(case.id)
        self._key = fingerprint((own_digest(), case.id, case.args, case.options, case.all_digits))
        self._entry = read_entry("verdicts", self._name, self._key) or {}
        self._changed = False

    def find_facts(self) -> Facts:
        if "facts" not in self._entry:
            self._entry["facts"], self._changed = super().find_facts(), True
        size, condition, properties, parameters = self._entry["facts"]
        return Facts(size, condition, tuple(properties), parameters)

    def weigh(self, outcome: Outcome, claim: str) -> tuple[Verdict, dict[str, Any]]:
        if not isinstance(outcome, Answered):
            return super().weigh(outcome, claim)
        answers = self._entry.setdefault("answers", {})
        key = hashlib.sha256(
            pickle.dumps((claim, outcome.answer, outcome.refuses_by_nan))
        ).hexdigest()[:32]
        if key not in answers:
            verdict, details = super().weigh(outcome, claim)
            rows = [(c.name, c.ratio, c.threshold) for c in details.get("checks", ())]
            answers[key], self._changed = (verdict.value, {**details, "checks": rows}), True
        verdict, details = answers[key]
        checks = tuple(Check(*check) for check in details["checks"])
        history = tuple(map(tuple, details.get("history", ())))
        return Verdict(verdict), {**details, "checks": checks, "history": history}

    def finish(self) -> None:
        if self._changed:
            latest = dict(list(self._entry.get("answers", {}).items())[-_MOST_ANSWERS:])
            write_entry("verdicts", self._name, self._key, {**self._entry, "answers": latest})
