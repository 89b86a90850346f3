"""The lists of modules are current, examples in docstrings run, and start-up stays light."""

import ast
import doctest
import pkgutil
import subprocess
import sys
import tomllib
from importlib import import_module

import pytest
from conftest import ROOT

from matassay._core import registry
from matassay._discovery.index import index_path, index_text
from matassay._discovery.plugins import load_installed

LAYERS = {
    "src/matassay": "matassay",
    "algorithms": "matassay.algorithms",
    "reference": "matassay.reference",
    "suites": "matassay.suites",
}


def test_every_package_is_listed_for_the_wheel():
    listed = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["setuptools"]["packages"]
    assert set(listed) == {
        ".".join([package, *path.parent.relative_to(ROOT / folder).parts])
        for folder, package in LAYERS.items()
        for path in (ROOT / folder).rglob("*.py")
    }


def test_framework_names_no_task_or_method():
    load_installed()
    names = {*registry.tasks, *(name for _, name in registry.implementations)}
    # The kit lists its functions by name, and `norm` is one.
    for path in set((ROOT / "src/matassay").rglob("*.py")) - {ROOT / "src/matassay/kit.py"}:
        nodes = ast.walk(ast.parse(path.read_text()))
        assert not names & {node.value for node in nodes if isinstance(node, ast.Constant)}, path


def test_the_index_is_current():
    assert index_path().read_text() == index_text(), "run `make docs`"


@pytest.mark.parametrize("package", LAYERS.values())
def test_docstring_examples(package):
    found = pkgutil.walk_packages(import_module(package).__path__, f"{package}.")
    outcomes = {m.name: doctest.testmod(import_module(m.name)) for m in found}
    assert [name for name, outcome in outcomes.items() if outcome.failed] == []


@pytest.mark.parametrize(
    ("code", "heavy"),
    [
        ("import matassay._cli, matassay._integrations.pytest_plugin", "numpy"),
        ("import matassay; matassay.get('solve', 'crout-lu')", "numba"),
        ("import matassay; matassay.get('eigh', 'numpy-eigh')", "matassay.algorithms.iterative"),
        ("import matassay; matassay.get('eigh', 'numpy-eigh')", "matassay.suites.papers"),
    ],
)
def test_heavy_libraries_load_only_when_needed(code, heavy):
    script = f"import sys; {code}; sys.exit({heavy!r} in sys.modules)"
    assert subprocess.run([sys.executable, "-c", script], check=False).returncode == 0
