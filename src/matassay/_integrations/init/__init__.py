"""Writing the files that give a user's package tests and asv benchmarks."""

import json
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from ..._core.errors import InputError
from ..._core.registry import as_names
from ..._discovery.selection import select_for_tools
from .project import find_package, find_project_name, git_root
from .wheel import own_wheel, own_wheel_name

_TEST = '''\
"""One test for each case: select with -k, and time with --benchmark-only."""

import matassay

test_accuracy = matassay.tests_for({selection})
'''
_BENCHMARKS = '''\
"""The time, memory and accuracy that asv tracks."""

import matassay

globals().update(matassay.benchmarks_for({selection}))
'''


def initialize(
    root: Path, task: str | None, functions: Sequence[str], package: str | None, **how: Any
) -> Iterator[str]:
    """Write what is missing, and yield what to tell the user."""
    project = find_project_name(root)
    if functions and not task:
        raise InputError("name the task too, as in `matassay init TASK --impl MODULE:FUNC`")
    if any(".py:" in function or ":" not in function for function in functions):
        raise InputError("name each function as MODULE:FUNC: asv tests the installed package")
    if not (functions or how["library"]):
        package = package or find_package(root, project)
    chosen = select_for_tools(task, functions, package, **how)
    words = [json.dumps(word) for word in filter(None, [task, *functions])]
    keywords = {"package": package, **how, "requires": as_names(how["requires"])}
    words += [f"{k}={v if v is True else json.dumps(v)}" for k, v in keywords.items() if v]
    selection = ", ".join(words)

    # matassay is not on PyPI, so asv's environments get it from a copy kept in the repository.
    wheel = f"benchmarks/{own_wheel_name()}"
    configuration = _asv_configuration(root, project, wheel)
    had_configuration = (root / "asv.conf.json").exists()
    files = {
        "tests/test_matassay.py": _TEST.format(selection=selection).encode(),
        "asv.conf.json": (json.dumps(configuration, indent=4) + "\n").encode(),
        "benchmarks/__init__.py": b"",
        "benchmarks/matassay_suite.py": _BENCHMARKS.format(selection=selection).encode(),
        wheel: own_wheel(),
        ".asv/.gitignore": b"env/\nhtml/\n",
    }
    for name, content in files.items():
        yield f"{'wrote' if _create(root / name, content) else 'kept '} {name}"
    if had_configuration and wheel not in (root / "asv.conf.json").read_text(errors="replace"):
        yield "\nasv.conf.json was kept. For its environments to have matassay, set:"
        yield f'  "install_command": {json.dumps(configuration["install_command"])}'
    if chosen:
        yield "\nCovered: " + ", ".join(f"{i.name} ({i.task})" for i in chosen)
    else:
        yield f"\nNothing is covered until a function in {package} has @matassay.implementation."
    yield "Next: `pytest`; then commit these files, `asv machine --yes` and `asv run HEAD^!`."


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
        path.parent.mkdir(exist_ok=True)
        with path.open("xb") as file:
            file.write(content)
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}") from None
    return True
