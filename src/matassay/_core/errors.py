"""The exceptions that matassay raises on purpose."""

from collections.abc import Iterable
from difflib import get_close_matches


class InputError(ValueError):
    """Bad usage or input. The message is one line that names the cause."""


class NameClash(InputError):
    """A name is registered twice."""


class Unconfirmed(ArithmeticError):
    """No reference could be confirmed. This is never the implementation's failure."""


class TooCostly(Unconfirmed):
    """A reference would take too long, so only the checks that need none can run."""


def unknown(kind: str, name: str, choices: Iterable[str]) -> InputError:
    """The error for a misspelt name, with the nearest real one."""
    choices = sorted(set(choices))
    # Task names are short and many, so a faint likeness is chance.
    typed, cutoff = str(name).lower(), 0.75 if kind == "task" else 0.5
    nearest = get_close_matches(typed, choices, n=1, cutoff=cutoff) or [
        choice for choice in choices if typed in choice and (kind != "task" or len(typed) > 2)
    ]
    if nearest:
        advice = f"did you mean {nearest[0]!r}?"
    elif len(choices) <= 16:
        advice = "choose from " + ", ".join(choices)
    else:
        advice = "see `matassay list`"
    return InputError(f"unknown {kind} {name!r}; {advice}")


def one_line(error: BaseException) -> str:
    """An exception's type and text, short enough to stand in a sentence."""
    text = " ".join(str(error).split())
    if len(text) > 200:
        text = text[:197] + "..."
    return f"{type(error).__name__}: {text}" if text else type(error).__name__
