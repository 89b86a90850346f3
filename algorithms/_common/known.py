"""What the `known` entries of the methods share."""

from collections.abc import Sequence

from matassay import Known

# A ceiling is a ratio, whatever the dtype. These are set for double precision, where an error as
# large as the answer is a ratio of 10¹⁴ to 10¹⁵.

#: An error of up to a thousand times √u.
HALF_THE_DIGITS = 1e10
#: An error that leaves a digit or two.
MOST_DIGITS = 1e13

#: Those of `basis-exchange`, which solves with a matrix and with its adjoint.
EXCHANGE_CHECKS = [f"{kind} error of {name}" for kind in ("backward", "forward") for name in "xy"]


def loses(reason: str, ceiling: float, *checks: str) -> Known:
    """The entry of a method whose `checks` may fail, but stay below `ceiling`."""
    return Known(reason, dict.fromkeys(checks, ceiling))


def growing_loss(
    key: str, reason: str, checks: Sequence[str], breakdown: Sequence[str] = ("refusal",)
) -> dict[str, Known]:
    """The entries of a method that may lose every digit only on ``unlimited-loss`` inputs."""
    return {
        key: loses(reason, MOST_DIGITS, *checks),
        f"{key},unlimited-loss": Known(reason, [*checks, *breakdown]),
    }


def pivot_growth(*checks: str) -> dict[str, Known]:
    """The entry of partial pivoting. From order 60 or so, no digit need be left."""
    reason = "partial pivoting lets the last column of U grow like 2^n"
    return {"pivot-growth": Known(reason, [*checks, "finite"])}


#: The entry of a rank decision by column pivoting.
HIDDEN_RANK = {
    "kahan": loses(
        "column pivoting leaves the tiny singular value hidden, so the rank is cut wrongly",
        MOST_DIGITS,
        "backward error",
        "minimum norm",
        "forward error",
    )
}
