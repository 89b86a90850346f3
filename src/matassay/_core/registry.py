"""The three decorators, and the tables that they fill."""

import builtins
import sys
from collections.abc import Callable, Iterable, Mapping, Set
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, TypeVar, cast

from .errors import InputError, NameClash, unknown
from .known import Known, conditions

if TYPE_CHECKING:
    from .design import Design
    from .task import Task

Function = TypeVar("Function", bound=Callable[..., Any])
TaskClass = TypeVar("TaskClass", bound="type[Task]")
Parameters = Mapping[str, Any]

DTYPES = ("float64", "float32", "complex128", "complex64")
INTEGERS = ("int64", "int32")
HALVES = ("float16", "bfloat16")
ALL_DTYPES = DTYPES + INTEGERS + HALVES
#: Inputs that no signature promises, so that a function gets them only on request.
ON_REQUEST = ("several-right-sides",)
SUITES = ("quick", "full", "stress")


@dataclass(frozen=True)
class Implementation:
    """A function, with what it promises for a task."""

    task: str
    name: str
    function: Callable[..., Any]
    requires: frozenset[str] = frozenset()
    claim: str = "stable"
    #: Empty where none were declared: float64, unless a run asks for others.
    dtypes: tuple[str, ...] = ()
    known: Mapping[str, Known] = field(default_factory=dict)
    source: str = ""
    #: The command-line words that select it as it stands, for rerun commands.
    selector: tuple[str, ...] = ()
    #: The module that registered it, or that it was taken from.
    origin: str = ""
    #: The mpmath precision in bits that its file set when it was imported.
    precision: int | None = None
    #: Those of `ON_REQUEST` that it asks for.
    accepts: frozenset[str] = frozenset()
    #: The library whose arrays it takes, and their device. Empty for NumPy's.
    arrays: str = ""
    #: Whether it takes stacks of inputs.
    batched: bool = False
    #: For a routine of ``--library``: that library's name, and on a first line its version.
    library: str = ""
    version: str = ""
    #: Whether `function` only prepares. It returns the call, and one that collects the answer.
    staged: bool = False
    set_threads: Callable[[int], None] | None = None

    @property
    def key(self) -> tuple[str, str]:
        return self.task, self.name

    @property
    def modules(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys([self.origin, home_of(self.function)]))

    @property
    def is_peer(self) -> bool:
        """Whether it is another library's routine that the catalogue ships for comparison."""
        return self.origin.startswith("matassay.algorithms.peers.")

    def known_on(self, tags: Set[str]) -> list[Known]:
        """The entries for an input that has these properties, its family's name among them."""
        return [
            entry
            for key, entry in sorted(self.known.items())
            if (key in tags or tags >= set(conditions(key))) and entry.in_force
        ]


@dataclass(frozen=True)
class Family:
    """A seeded generator of inputs, with the parameters that each suite gives it."""

    name: str
    function: Callable[..., Any]
    properties: frozenset[str]
    #: Empty for a matrix family that feeds every task that accepts it.
    tasks: tuple[str, ...]
    suites: Mapping[str, tuple[Parameters, ...]]
    sized: tuple[Parameters, ...]
    #: For a built-in family that is told the task: which tasks it feeds.
    feeds: "Callable[[type[Task]], bool] | None" = None

    @property
    def design(self) -> "Design | None":
        return None if isinstance(self.suites, dict) else cast("Design", self.suites)


tasks: dict[str, "type[Task]"] = {}
families: dict[str, Family] = {}
implementations: dict[tuple[str, str], Implementation] = {}
#: Set while plugins load, so that one clash does not hide the rest of a plugin.
deferred_clashes: list[str] | None = None


def implementation(
    task: str,
    *,
    name: str | None = None,
    requires: Iterable[str] = (),
    claim: str = "stable",
    dtypes: Iterable[Any] = (),
    known: Mapping[str, str | Known] | None = None,
    source: str = "",
    accepts: Iterable[str] = (),
    arrays: str = "",
    batched: bool = False,
) -> Callable[[Function], Function]:
    """Register a function for a task. The function is returned unchanged.

    Parameters
    ----------
    task
        The task's name, such as ``"lstsq"``.
    name
        Unique within the task. Defaults to the function's name.
    requires
        Properties that an input must have, or bounds such as ``"order=3"``; other cases are
        skipped.
    claim
        One that the task offers, such as ``"stable"``, ``"squared"`` or ``"refined"``.
    dtypes
        The number types that it supports, each of which is then tested; or ``"all"``.
    accepts
        ``"several-right-sides"``, to be tested with a matrix for b too.
    known
        ``{family or property: numerical reason}`` for inputs on which it is expected to fail.
        A `Known` in place of the reason also says how.
    source
        Where the method was published, or the library that provides it.
    arrays
        ``"torch"``, ``"torch:DEVICE"``, ``"jax"`` or a module that follows the array API, to be
        given that library's arrays.
    batched
        Whether it takes stacks: arguments with a further, leading axis.
    """
    if not isinstance(task, str):
        raise InputError('name the task first, as in @matassay.implementation("solve")')
    declaration: dict[str, Any] = {
        "name": name,
        "requires": requires,
        "claim": claim,
        "dtypes": dtypes,
        "known": _known_entries(known),
        "source": source,
        "accepts": accepts,
        "arrays": arrays,
        "batched": batched,
    }

    def register(function: Function) -> Function:
        origin = sys._getframe(1).f_globals.get("__name__", "")
        entry = declared(task, function, origin=origin, **declaration)
        _add(implementations, (task, entry.name), entry, f"{task} implementation {entry.name!r}")
        return function

    return register


def declared(
    task: str,
    function: Callable[..., Any],
    *,
    name: str | None = None,
    requires: Iterable[str] = (),
    dtypes: Iterable[Any] = (),
    known: Mapping[str, str | Known] | None = None,
    accepts: Iterable[str] = (),
    **others: Any,
) -> Implementation:
    """From the keywords of `implementation`."""
    return Implementation(
        task,
        name or name_of(function),
        function,
        requires=frozenset(as_names(requires)),
        dtypes=dtype_names(dtypes),
        known=_known_entries(known),
        accepts=requested(accepts),
        **others,
    )


def _known_entries(known: Mapping[str, str | Known] | None) -> dict[str, Known]:
    known = known or {}
    if not isinstance(known, Mapping) or not all(isinstance(key, str) for key in known):
        raise InputError("known must map each family or property to the reason for the failure")
    return {key: why if isinstance(why, Known) else Known(why) for key, why in known.items()}


def family(
    name: str,
    *,
    properties: Iterable[str] = (),
    tasks: Iterable[str] = (),
    quick: Iterable[Parameters] = (),
    full: Iterable[Parameters] = (),
    stress: Iterable[Parameters] = (),
    sized: Iterable[Parameters] | None = None,
) -> Callable[[Function], Function]:
    """Register a generator of inputs. The function is returned unchanged.

    It is called with one set of parameters as keywords, and with a seeded ``rng`` and the
    ``dtype`` if its signature names them. It returns a matrix, which feeds every task that
    accepts it; or a tuple of all the arguments of `tasks`; or None where it has no such input.

    Parameters
    ----------
    properties
        Tags that all its inputs have, beside those that tasks detect themselves.
    tasks
        Feed only these tasks.
    quick, full, stress
        The parameter sets of each suite. ``full`` adds to ``quick``. A ``seed`` parameter
        only reseeds ``rng``.
    sized
        The parameter sets whose ``n`` is replaced under ``--size``; by default the last
        of ``quick``.
    """
    quick_sets = tuple(quick)
    suites = {"quick": quick_sets, "full": quick_sets + tuple(full), "stress": tuple(stress)}
    if not any(suites.values()):
        suites["quick"] = suites["full"] = ({},)
    sized_sets = (quick_sets or suites["stress"])[-1:] if sized is None else tuple(sized)

    def register(function: Function) -> Function:
        tags = frozenset(as_names(properties))
        entry = Family(name, function, tags, as_names(tasks), suites, sized_sets)
        _add(families, name, entry, f"family {name!r}")
        return function

    return register


def task(name: str) -> Callable[[TaskClass], TaskClass]:
    """Register a subclass of `matassay.Task`."""

    def register(cls: TaskClass) -> TaskClass:
        from .task import Task

        if not (isinstance(cls, type) and issubclass(cls, Task)):
            raise InputError(f"task {name!r} must be a subclass of matassay.Task")
        for hook in ("reference", "checks", "digits"):
            if getattr(cls, hook) is getattr(Task, hook):
                raise InputError(f"task {name!r} must define the method {hook}")
        cls.name = name
        _add(tasks, name, cls, f"task {name!r}")
        return cls

    return register


def is_built_in(module: str) -> bool:
    return module.startswith("matassay.")


def home_of(function: Any) -> str:
    """The name of the module that defines a callable."""
    return str(getattr(getattr(function, "func", function), "__module__", None) or "")


def topic_of(task: "type[Task]") -> str:
    """The name of a built-in task's folder, in words."""
    module = task.__module__
    return module.split(".")[2].replace("_", " ") if is_built_in(module) else "plugins"


def name_of(function: Callable[..., Any]) -> str:
    wrapped = getattr(function, "func", function)
    return getattr(wrapped, "__name__", type(wrapped).__name__)


def as_names(names: Iterable[str]) -> tuple[str, ...]:
    """A lone string is a comma-separated list, not a collection of letters."""
    if isinstance(names, str):
        return tuple(name.strip() for name in names.split(",") if name.strip())
    return tuple(names)


def requested(names: Iterable[str]) -> frozenset[str]:
    for name in as_names(names):
        if name not in ON_REQUEST:
            raise unknown("kind of input", name, ON_REQUEST)
    return frozenset(as_names(names))


def held_in(dtype: str) -> str:
    """The type in which a task sees the values of an input."""
    return "float64" if dtype in INTEGERS else "float32" if dtype in HALVES else dtype


def dtype_names(dtypes: Any) -> tuple[str, ...]:
    import numpy as np

    names: list[str] = []
    for dtype in [dtypes] if isinstance(dtypes, type | np.dtype) else as_names(dtypes):
        try:
            name = np.dtype(dtype).name
        except TypeError:
            # PyTorch's print as "torch.float32".
            name = str(dtype).removeprefix("torch.")
        if name not in (*ALL_DTYPES, "all"):
            raise unknown("dtype", name, (*ALL_DTYPES, "all"))
        names += ALL_DTYPES if name == "all" else [name]
    return tuple(dict.fromkeys(names))


def _add(table: dict[Any, Any], key: Any, entry: Any, label: str) -> None:
    if key in table:
        first, second = _definition(table[key]), _definition(entry)
        interactive = hasattr(sys, "ps1") or hasattr(builtins, "get_ipython")
        # Running a notebook cell again redefines; it does not register a second time.
        if not (interactive and first == second):
            clash = f"{label} is registered twice, by {first} and by {second}"
            if deferred_clashes is None:
                raise NameClash(clash)
            deferred_clashes.append(clash)
            return
    table[key] = entry


def _definition(entry: Any) -> str:
    defined = getattr(entry, "function", entry)
    return f"{getattr(defined, '__module__', '?')}.{name_of(defined)}"
