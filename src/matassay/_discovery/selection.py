"""From the names and functions that a user gives to the implementations to run."""

import inspect
import os
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any

from .._core import registry
from .._core.arrays import arrays_named, arrays_of_function
from .._core.cases import ODDITIES
from .._core.domains import is_bound
from .._core.errors import InputError, unknown
from .._core.halves import taken_by
from .._core.known import conditions
from .._core.registry import Implementation, as_names, home_of, is_built_in, name_of
from .._core.task import Task
from . import plugins
from .libraries import routines_of
from .own import of_package, of_project
from .project import Project
from .sources import guests

Choice = str | Callable[..., Any]


def find_task(name: str) -> type[Task]:
    plugins.load_installed([name])
    if name not in registry.tasks:
        plugins.load_installed()
    if name not in registry.tasks:
        raise unknown("task", name, registry.tasks)
    return registry.tasks[name]


def registered(tasks: Iterable[str] = ()) -> list[Implementation]:
    """The registered implementations of `tasks`, or of all tasks."""
    tasks = list(tasks)
    plugins.load_installed(tasks)
    return [i for i in registry.implementations.values() if not tasks or i.task in tasks]


def select(
    tasks: Sequence[str],
    choices: Iterable[Choice] = (),
    *,
    requires: Iterable[str] = (),
    claim: str | None = None,
    arrays: str | None = None,
    batched: bool = False,
    library: str | Iterable[str] = (),
    project: Project | None = None,
) -> list[Implementation]:
    """The chosen implementations of `tasks`, by task; empty means all, for both arguments.

    `requires` adds to what each requires. `claim` replaces what each claims, and with it
    the `known` failures, which were declared against the old claim. The routines of a `library`,
    or the functions of a `project`, stand in for all that are registered. Beside a library, a
    choice may name one of its routines, or add a function to them.
    """
    plugins.load_installed(
        tasks or [entry["task"] for entry in project.functions] if project else tasks
    )
    own = [i if i.selector else _with_selector(i) for i in of_project(project)] if project else []
    # Loading a file may register the very tasks that are named.
    loaded = [(choice, *_load(choice)) for choice in choices]
    for name in tasks:
        find_task(name)
    libraries = [library] if isinstance(library, str | os.PathLike) else list(library)
    is_whole_project = bool(project and project.names_functions and not (libraries or loaded))
    if project and (is_whole_project or (loaded and not libraries)):
        own += routines_of(project.listed("library"), ())
    routines = routines_of([os.fspath(given) for given in libraries], tasks)
    own = [i for i in own if not tasks or i.task in tasks]
    chosen = [i for found in loaded for i in _resolve(tasks, [*routines, *own], *found)]
    if libraries and not any(i.library for i in chosen):
        chosen += [i for i in routines if i.batched or not batched]
    elif is_whole_project:
        chosen = own
    elif not loaded:
        chosen = [_with_selector(i) for i in registered(tasks)]
        if claim and not tasks:
            chosen = [i for i in chosen if claim in find_task(i.task).claims] or chosen
    chosen = _tell_apart(chosen)
    chosen = [
        replace(i, precision=guests[i.origin].precision) if i.origin in guests else i
        for i in chosen
    ]
    if requires := as_names(requires):
        words = ("--requires", ",".join(requires))
        chosen = [
            replace(i, requires=i.requires | set(requires), selector=i.selector + words)
            for i in chosen
        ]
    if claim:
        words = ("--claim", claim)
        chosen = [replace(i, claim=claim, known={}, selector=i.selector + words) for i in chosen]
    chosen = [_handed(i, arrays, batched) for i in chosen]
    for implementation in chosen:
        _validate(implementation)
    order = list(tasks or registry.tasks)
    return sorted(chosen, key=lambda i: order.index(i.task))


def select_for_tools(
    task: str | None, choices: Sequence[Choice], package: str | None, **how: Any
) -> list[Implementation]:
    """For `tests_for` and `benchmarks_for`: the choices, and all that `package` registers."""
    tasks = [task] if task else []
    if package is None:
        return select(tasks, choices, **how)
    plugins.load_installed(tasks)
    own = [i.function for i in of_package(package) if not tasks or i.task in tasks]
    return select(tasks, [*choices, *own], **how) if own or choices or how.get("library") else []


def _handed(implementation: Implementation, arrays: str | None, batched: bool) -> Implementation:
    """How it gets its input. Of a library's routine, only the device can be changed."""
    i = implementation
    if arrays and (not i.library or arrays.partition(":")[0] == i.arrays):
        i = replace(i, arrays=arrays, selector=(*i.selector, "--arrays", arrays))
    if batched and not (i.library or i.batched):
        i = replace(i, batched=True, selector=(*i.selector, "--batched"))
    if not (i.arrays or is_built_in(i.origin)):
        i = replace(i, arrays=arrays_of_function(i.function))
    return i


def _load(choice: Choice) -> tuple[Callable[..., Any] | None, str]:
    """The function, unless `choice` is a registered name, and the module that offers it."""
    if callable(choice):
        return choice, home_of(choice)
    if not isinstance(choice, str):
        raise InputError(f"an implementation is a function or a name, not {type(choice).__name__}")
    if any(choice == name for _, name in registry.implementations):
        return None, ""
    if choice.endswith(".py"):
        raise InputError(f"name the function too, as in {choice}:FUNC")
    return plugins.load_function(choice) if ":" in choice else (None, "")


def _resolve(
    tasks: Sequence[str],
    preferred: Sequence[Implementation],
    choice: Choice,
    function: Callable[..., Any] | None,
    origin: str,
) -> list[Implementation]:
    if named := [i for i in preferred if i.function is function or i.name == choice]:
        return named
    candidates = registered(tasks)
    if function is None:
        if named := [_with_selector(i) for i in candidates if i.name == choice]:
            return named
        if homes := [i.task for i in registered() if i.name == choice]:
            raise InputError(f"{choice!r} implements {homes[0]}, not {' or '.join(tasks)}")
        raise unknown("implementation", str(choice), (i.name for i in [*preferred, *candidates]))
    found = [i for i in candidates if i.function is function]
    if not found:
        name = choice.rpartition(":")[2] if isinstance(choice, str) else name_of(function)
        if len(tasks) != 1:
            raise InputError(f"name the one task that {name} solves, as in `matassay run TASK`")
        found = [Implementation(tasks[0], name, function, origin=origin)]
    if isinstance(choice, str):
        return [replace(i, selector=("--impl", choice)) for i in found]
    return [_with_selector(i) for i in found]


def _with_selector(implementation: Implementation) -> Implementation:
    key, function = (implementation.task, implementation.name), implementation.function
    is_registered = registry.implementations.get(key) is implementation
    module = inspect.getmodule(function)
    file = getattr(module, "__file__", None)
    words: tuple[str, ...]
    if is_registered and plugins.is_installed(implementation):
        words = ("--impl", implementation.name)
    elif module and file and getattr(module, name_of(function), None) is function:
        where = module.__name__ if "site-packages" in file else _shortest(file)
        words = ("--impl", f"{where}:{name_of(function)}")
    elif is_registered and file:
        words = ("--plugin", _shortest(file), "--impl", implementation.name)
    else:
        words = ("--impl", "FILE.py:FUNC")
    return replace(implementation, selector=words)


def _shortest(file: str) -> str:
    path = Path(file).resolve()
    return os.path.relpath(path) if path.is_relative_to(Path.cwd()) else str(path)


def _tell_apart(chosen: list[Implementation]) -> list[Implementation]:
    """Drop repeats, and qualify different functions of one name, as old.py:f and new.py:f."""
    chosen = list({(i.task, i.name, id(i.function)): i for i in chosen}.values())
    count = Counter((i.task, i.name) for i in chosen)
    seen: Counter[tuple[str, str]] = Counter()
    distinct = []
    for i in chosen:
        name = i.name
        if count[i.task, name] > 1 and not i.selector[1].startswith("FILE.py"):
            name = i.selector[1]
        seen[i.task, name] += 1
        number = seen[i.task, name]
        distinct.append(replace(i, name=name if number == 1 else f"{name}-{number}"))
    return distinct


def _validate(implementation: Implementation) -> None:
    """Names in a declaration are checked here, once every plugin has had its say."""
    try:
        task = find_task(implementation.task)
        if implementation.claim not in task.claims:
            raise unknown(f"{task.name} claim", implementation.claim, task.claims)
        keys = [key for key, entry in implementation.known.items() if entry.in_force]
        known = {
            c for key in keys for c in ([key] if key in registry.families else conditions(key))
        }
        requires = {tag for tag in implementation.requires if not is_bound(tag)}
        known = {name for name in known if not is_bound(name)}
        named = requires | known
        if named - _tags_for(task) - registry.families.keys():
            # The name may belong to a family of another task.
            plugins.load_installed()
        tags = _tags_for(task)
        for tag in sorted(requires - tags):
            if set(tag) & set("<=>"):
                raise InputError(f"{tag!r} is no bound; write order=3, rows>=2 or columns<=4")
            raise unknown("property", tag, tags)
        for key in sorted(known - tags - registry.families.keys()):
            raise unknown("family or property", key, tags | registry.families.keys())
        taken_by(task, implementation.dtypes)
        if implementation.batched and task.sparse:
            raise InputError(f"the sparse matrices of {task.name} cannot be stacked")
    except InputError as error:
        raise InputError(f"{implementation.name}: {error}") from None
    if implementation.arrays:
        _require_arrays(implementation.arrays)


@cache
def _require_arrays(name: str) -> None:
    with plugins.as_guest():
        plugins.search_project()
        arrays_named(name)


def _tags_for(task: type[Task]) -> set[str]:
    """Those that it detects, their opposites, and those that families declare."""
    declared = (tag for family in registry.families.values() for tag in family.properties)
    pairs = {**task.properties, **ODDITIES}
    return {*pairs, *pairs.values(), *declared}
