"""What can come of calling an implementation."""

from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Answered:
    answer: Any
    #: Whether the call changed its input.
    overwrites: bool = False
    #: Those of its arrays, before the task read them.
    dtypes: tuple[str, ...] = ()
    #: Whether it comes from a library whose way to refuse an input is a NaN.
    refuses_by_nan: bool = False


@dataclass(frozen=True)
class Malformed:
    message: str
    #: What came back, if that was plain arrays.
    output: Any = None


@dataclass(frozen=True)
class Raised:
    kind: str
    message: str
    #: Whether it is how numerical code declines an input: LinAlgError and its relatives.
    refusal: bool
    overwrites: bool = False
    #: An array library that the process had loaded.
    loaded: str = ""


@dataclass(frozen=True)
class Lost:
    """The call never came back."""

    cause: str
    message: str


Outcome = Answered | Malformed | Raised | Lost
