"""Limits of the algorithms themselves, which every build shares."""

from matassay import Known
from matassay.algorithms._common.known import MOST_DIGITS, loses

HIDDEN_RANK = {
    "kahan": loses(
        "column pivoting leaves the tiny singular value hidden, so the rank is cut wrongly",
        MOST_DIGITS,
        "backward error",
        "minimum norm",
        "forward error",
    )
}


def pivot_growth(*checks: str) -> dict[str, Known]:
    reason = "partial pivoting lets the last column of U grow like 2^n"
    return {"pivot-growth": Known(reason, [*checks, "finite"])}
