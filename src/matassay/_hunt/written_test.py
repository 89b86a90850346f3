"""Finds as a pytest file that holds their exact inputs."""

import os
import re
import textwrap
from collections.abc import Sequence
from itertools import pairwise
from pathlib import Path

from .._core.layouts import Stored
from .._core.registry import Implementation
from .._core.task import Task, argument_names
from .._reporting.console import plain
from .literals import HELPERS, assignment
from .points import Point
from .probe import Shot

FIRST_LINE = (
    '"""Inputs that `matassay hunt` found. Each test fails until its function is mended."""'
)
#: In groups, each under the text that needs it.
_IMPORTS = (
    {
        "base64.": "import base64",
        "sys.path": "import sys",
        "zlib.": "import zlib",
        "import_module(": "from importlib import import_module",
        "HERE / ": "from pathlib import Path",
    },
    {
        "matassay.": "import matassay",
        "ml_dtypes.": "import ml_dtypes",
        "np.": "import numpy as np",
        "scipy.sparse.": "import scipy.sparse",
    },
)


def assignments(point: Point) -> list[str]:
    """Lines of Python that rebuild the arguments and the options bit for bit."""
    if not point.is_literal:
        return [f"args, options = matassay.case({point.case.id!r})"]
    options = {name: Stored(value) for name, value in point.case.options.items()}
    named = [*zip(_names(point), point.handed_over(), strict=True), *options.items()]
    return [line for name, stored in named for line in assignment(name, stored)]


def _names(point: Point) -> list[str]:
    names, count = argument_names(point.case.task), len(point.handed_over())
    return names[:count] + [f"argument_{k}" for k in range(len(names), count)]


def _arguments(point: Point) -> list[str]:
    if not point.is_literal:
        return ["*args", "**options"]
    return [*_names(point), *(f"{name}={name}" for name in point.case.options)]


def pytest_source(
    task: type[Task], finds: Sequence[tuple[Implementation, Shot]], folder: Path
) -> str:
    """For a file in `folder`. It finds the user's files relative to itself."""
    plugins = dict.fromkeys(word for i, _ in finds for word in _values(i, "--plugin"))
    tests = [_test(task, implementation, shot, folder) for implementation, shot in finds]
    names = [name for name, _ in tests]
    setup = [line for plugin in plugins for line in _import(plugin, folder)]
    functions = [
        f"def test_{name}{f'_{k + 1}' if names.count(name) > 1 else ''}():\n{body}"
        for k, (name, body) in enumerate(tests)
    ]
    helpers = [text for use, text in HELPERS.items() if any(use in body for _, body in tests)]
    code = "\n\n\n".join(filter(None, ["\n".join(setup), *helpers, *functions]))
    imports = ["\n".join(line for use, line in group.items() if use in code) for group in _IMPORTS]
    here = "HERE = Path(__file__).parent" if "HERE / " in code else ""
    head = [FIRST_LINE, *imports, here]
    return "\n\n".join(filter(None, head)) + f"\n\n\n{code}\n"


def _test(
    task: type[Task], implementation: Implementation, shot: Shot, folder: Path
) -> tuple[str, str]:
    (choice,) = _values(implementation, "--impl")
    where, _, name = choice.rpartition(":")
    function = repr(choice)
    if where and Path(where).is_file():
        function = f"str(HERE / {_relative(where, folder)!r}) + {':' + name!r}"
    arguments = [repr(task.name), "implementation", *_arguments(shot.point)]
    for option in ("claim", "arrays", "library"):
        arguments += [f"{option}={value!r}" for value in _values(implementation, f"--{option}")]
    arguments += ["batched=True"] * ("--batched" in implementation.selector)
    call = f"matassay.assert_accurate({', '.join(arguments)})"
    verdict = [call]
    if shot.refusable:
        verdict = [
            f"result = matassay.check({', '.join(arguments)})",
            "# A sound function may refuse this input.",
            'assert result.verdict in ("pass", "inconclusive"), str(result)',
        ]
    comment = textwrap.wrap(plain(f"When found: {shot.result.message}."), 80)
    lines = [*(f"# {line}" for line in comment), *assignments(shot.point)]
    body = "\n".join(f"    {line}" for line in [*lines, f"implementation = {function}", *verdict])
    return re.sub(r"\W+", "_", implementation.name, flags=re.ASCII).strip("_"), body


def _import(plugin: str, folder: Path) -> list[str]:
    if not Path(plugin).is_file():
        return [f"import_module({plugin!r})"]
    parent = _relative(str(Path(plugin).parent), folder)
    return [f"sys.path.insert(0, str(HERE / {parent!r}))", f"import_module({Path(plugin).stem!r})"]


def _values(implementation: Implementation, option: str) -> list[str]:
    words = implementation.selector
    return [value for name, value in pairwise(words) if name == option]


def _relative(path: str, folder: Path) -> str:
    return Path(os.path.relpath(Path(path).resolve(), folder.resolve())).as_posix()
