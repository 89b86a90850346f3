"""The implementations that a project or a package names as its own."""

from collections.abc import Iterator
from dataclasses import replace

from .._core import registry
from .._core.errors import InputError
from .._core.known import Known
from .._core.registry import Implementation, declared, home_of, is_built_in
from . import plugins
from .project import Project


def of_package(package: str) -> list[Implementation]:
    plugins.load_package(package)
    every = registry.implementations.values()
    return [i for i in every if f"{home_of(i.function)}.".startswith(f"{package}.")]


def of_project(project: Project) -> list[Implementation]:
    """An entry of its table overrides what a decorator on the same function says."""
    if not project.is_installed:
        plugins.search_project(project.root)
    decorated = of_package(project.settings["package"]) if "package" in project.settings else []
    for plugin in project.listed("plugins"):
        plugins.load_installed()
        name = plugins.load_guest(plugin).__name__
        every = registry.implementations.values()
        decorated += [i for i in every if i.origin == name and not is_built_in(name)]
    listed = list(_listed(project))
    taken = {(i.task, id(i.function)) for i in listed}
    return [*listed, *(i for i in decorated if (i.task, id(i.function)) not in taken)]


def exists(choice: object) -> bool:
    """False if the function or its module is missing. A module that is broken still raises."""
    if not isinstance(choice, str) or ":" not in choice or ".py:" in choice:
        return True
    module, _, name = choice.rpartition(":")
    try:
        return hasattr(__import__(module, fromlist=["_"]), name.partition(".")[0])
    except ModuleNotFoundError as error:
        if f"{module}.".startswith(f"{error.name}."):
            return False
        raise


def _known(entry: object) -> object:
    """A table stands for a `Known`."""
    if not isinstance(entry, dict):
        return entry
    if "reason" not in entry or entry.keys() - {"reason", "checks", "versions"}:
        raise InputError("a table in known has a reason, and may have checks and versions")
    return Known(**entry)


def _listed(project: Project) -> Iterator[Implementation]:
    for entry in project.functions:
        options = dict(entry)
        task, given = options.pop("task"), options.pop("function")
        # An older commit may lack it.
        if project.is_installed and not exists(given):
            continue
        try:
            if "known" in options:
                options["known"] = {key: _known(e) for key, e in options["known"].items()}
            function, origin = plugins.load_function(project.located(given))
            own = declared(
                task, function, origin=origin, **{"name": given.rpartition(":")[2]} | options
            )
            for other in registry.implementations.values():
                if other.function is function and other.task == task:
                    own = replace(other, **{key: getattr(own, key) for key in options})
        except InputError as error:
            raise InputError(f"[tool.matassay] names {given}: {error}") from None
        # A test that `hunt` writes does not read the table.
        words = [f"--{k}" for k in ("claim", "arrays") if k in options]
        selector = [word for k in words for word in (k, options[k[2:]])] + [
            "--batched"
        ] * own.batched
        yield replace(own, selector=("--impl", project.located(given), *selector))
