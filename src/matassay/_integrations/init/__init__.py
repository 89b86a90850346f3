"""Writing the files that give a user's package tests and asv benchmarks."""

import json
import os
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from ..._core.errors import InputError
from ..._core.registry import Implementation, as_names, home_of, name_of
from ..._discovery.project import find_project
from ..._discovery.selection import select, select_for_tools
from .configuration import extend
from .project import find_package, find_project_name, git_root
from .wheel import own_wheel, own_wheel_name
from .workflow import workflow

_TEST_FILE, _BENCHMARK_FILE = "tests/test_matassay.py", "benchmarks/matassay_suite.py"
_TEST = '''\
"""A test for each function of [tool.matassay] and each case. --benchmark-only times them."""

import matassay

test_accuracy = matassay.tests_for()
'''
_BENCHMARKS = '''\
"""The time, memory and accuracy that asv tracks."""

import matassay

globals().update(matassay.benchmarks_for())
'''


def initialize(
    root: Path,
    task: str | None,
    functions: Sequence[str],
    package: str | None,
    *,
    github: bool,
    **how: Any,
) -> Iterator[str]:
    """Write what is missing, and yield what to tell the user."""
    name = find_project_name(root)
    if changes := extend(
        root / "pyproject.toml", *_additions(root, name, task, functions, package, how)
    ):
        yield f"pyproject.toml, [tool.matassay]: {', '.join(changes)}"

    # matassay is not on PyPI, so asv's environments get it from a copy kept in the repository.
    wheel = f"benchmarks/{own_wheel_name()}"
    configuration = _asv_configuration(root, name, wheel)
    files = {
        _TEST_FILE: _TEST.encode(),
        "asv.conf.json": (json.dumps(configuration, indent=4) + "\n").encode(),
        "benchmarks/__init__.py": b"",
        _BENCHMARK_FILE: _BENCHMARKS.encode(),
        wheel: own_wheel(),
        ".asv/.gitignore": b"env/\nhtml/\n",
    }
    top = git_root(root)
    flow = os.path.relpath(top / ".github/workflows/matassay.yml", root.resolve())
    if github:
        files[flow] = workflow(root.resolve().relative_to(top).as_posix()).encode()
    written = [path for path, content in files.items() if _create(root / path, content)]
    yield from (f"wrote {path}" for path in written)
    if not (changes or written):
        yield "Everything was there already, so nothing changed."
    if wheel not in _text(root / "asv.conf.json"):
        yield "\nasv.conf.json was kept. For its environments to have matassay, set:"
        yield f'  "install_command": {json.dumps(configuration["install_command"])}'

    project = find_project(root)
    if chosen := select([], project=project):
        names = dict.fromkeys(i.library or f"{i.name} ({i.task})" for i in chosen)
        yield "\nCovered: " + ", ".join(names)
    else:
        yield (
            "\nNothing is covered, so pytest will fail, until a function has "
            "@matassay.implementation or is named: `matassay init TASK --impl MODULE:FUNC`."
        )
    for path, call in {_TEST_FILE: "tests_for()", _BENCHMARK_FILE: "benchmarks_for()"}.items():
        if call not in _text(root / path):
            yield f"But {path} was kept, and names its own functions. For these, call {call} there."
    if chosen:
        yield "Next: `matassay run`. If it fails, --update-baseline accepts today's failures."
        yield "Then `pytest`; commit these files; and `asv machine --yes`, `asv run HEAD^!`."
    if not (root / flow).exists():
        yield "`matassay init --github` adds a workflow for pull requests."


def _additions(
    root: Path,
    name: str,
    task: str | None,
    functions: Sequence[str],
    package: str | None,
    how: dict[str, Any],
) -> tuple[dict[str, Any], list[dict[str, Any]]]:
    """The settings and the functions for the table. They are tried first."""
    if functions and not task:
        raise InputError("name the task too, as in `matassay init TASK --impl MODULE:FUNC`")
    if any(".py:" in function or ":" not in function for function in functions):
        raise InputError("name each function as MODULE:FUNC: asv tests the installed package")
    existing, libraries = find_project(root), list(how.pop("library"))
    is_set_up = bool(existing and existing.root == root.resolve() and existing.names_functions)
    options = {k: v for k, v in (how | {"requires": list(as_names(how["requires"]))}).items() if v}
    if not (functions or libraries or (is_set_up and not (task or options))):
        package = package or find_package(root, name)
    if functions or libraries or package:
        chosen = select_for_tools(task, functions, package, library=libraries, **how)
    entries = [{"task": task, "function": function, **options} for function in functions]
    if package and not functions and (task or options):
        # Part of a package, or one with other options, is listed function by function.
        entries, package = [_entry(i, options) for i in chosen if not i.library], None
    settings = {"package": package, "library": libraries}
    return {key: value for key, value in settings.items() if value}, entries


def _entry(i: Implementation, options: dict[str, Any]) -> dict[str, Any]:
    return {"task": i.task, "function": f"{home_of(i.function)}:{name_of(i.function)}", **options}


def _text(path: Path) -> str:
    return path.read_text(errors="replace") if path.is_file() else ""


def _asv_configuration(root: Path, project: str, wheel: str) -> dict[str, object]:
    depth = root.resolve().relative_to(git_root(root)).parts
    install = f"in-dir={{env_dir}} python -m pip install {{conf_dir}}/{wheel} {{wheel_file}}"
    return {
        "version": 1,
        "project": project,
        "repo": "/".join([".."] * len(depth)) or ".",
        **({"repo_subdir": "/".join(depth)} if depth else {}),
        "branches": ["HEAD"],
        "environment_type": "virtualenv",
        "build_command": ["python -m pip wheel --no-deps -w {build_cache_dir} {build_dir}"],
        "install_command": [install],
        "build_cache_size": 8,
        "benchmark_dir": "benchmarks",
        "env_dir": ".asv/env",
        "results_dir": ".asv/results",
        "html_dir": ".asv/html",
    }


def _create(path: Path, content: bytes) -> bool:
    if path.exists() or path.is_symlink():
        return False
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with path.open("xb") as file:
            file.write(content)
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}") from None
    return True
