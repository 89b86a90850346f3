"""The recipes for code in other languages work."""

import os
import runpy
import shutil
from pathlib import Path

import numpy as np
import pytest
from conftest import ROOT

import matassay
from matassay._core import registry

needs_eigen = pytest.mark.skipif(
    not (shutil.which("g++") and Path("/usr/include/eigen3/Eigen").is_dir()),
    reason="needs g++ and Eigen (Debian's libeigen3-dev)",
)
needs_node = pytest.mark.skipif(not shutil.which("node"), reason="needs Node.js")
SPD = np.array([[4.0, 1, 2], [1, 5, 0.5], [2, 0.5, 6]])


def load(path):
    """The plugin's names, and what it registers, which no other test may see."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(registry, "implementations", {})
        return runpy.run_path(str(ROOT / "examples" / path)), registry.implementations


@pytest.fixture(scope="module")
def node():
    plugin, _ = load("pipe/node_plugin.py")
    assert plugin["child"].cache_info().currsize == 0
    yield plugin
    plugin["child"](os.getpid()).communicate()


@needs_eigen
def test_eigen_recipe(cli, tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    # With CXXFLAGS=-O1, this builds and tests every routine.
    monkeypatch.setenv("CXXFLAGS", os.environ.get("CXXFLAGS", "-O0 -DBRIEF"))
    plugin, registered = load("eigen/eigen_plugin.py")
    tall = np.vstack([SPD, [1, 2, 3]])
    for (task, name), entry in registered.items():
        if not hasattr(plugin["LIBRARY"], name.removeprefix("eigen-").replace("-", "_")):
            continue
        for A in [SPD, tall, tall.T] if task in ("lstsq", "qr", "svd") else [SPD]:
            args = (A, np.arange(len(A), dtype=float))[: 1 + (task in ("solve", "lstsq"))]
            assert matassay.check(task, entry.function, *args).verdict == "pass", name
    assert np.allclose(plugin["cholesky"](SPD), np.linalg.cholesky(SPD))
    with pytest.raises(np.linalg.LinAlgError):
        plugin["cholesky"](-SPD)

    path = ROOT / "examples/eigen/eigen_plugin.py"
    words = ["inverse", f"--plugin={path}", "--impl=eigen-inverse-3x3", "--family=hilbert"]
    rows = cli("run", *words, "--no-timing", "--json=out.json").rows
    assert {row["verdict"] for row in rows} == {"pass", "skipped"}

    source, header = tmp_path / "mine.cpp", tmp_path / "mine.h"
    source.write_text('#include "mine.h"\nextern "C" int f() { return VALUE; }\n')
    for value in (1, 2):
        header.write_text(f"#define VALUE {value}\n")
        assert plugin["build"](source).f() == value


@needs_node
def test_the_pipe_passes_every_bit(node):
    numbers = np.array([[-0.0, 5e-324, np.nan], [-np.inf, 1 / 3, 1.7e308]]).T
    assert node["call"]("echo", numbers).tobytes() == numbers.tobytes()


@needs_node
def test_the_pipe_tells_a_refusal_from_a_bug_and_survives_a_crash(node):
    with pytest.raises(np.linalg.LinAlgError, match="pivot 1 is not positive"):
        node["cholesky"](-SPD)
    with pytest.raises(RuntimeError, match="TypeError"):
        node["call"]("missing", SPD)
    child = node["child"](os.getpid())
    child.kill()
    child.wait()
    with pytest.raises((RuntimeError, BrokenPipeError)):
        node["cholesky"](SPD)
    assert matassay.check("cholesky", node["cholesky"], SPD).verdict == "pass"


@needs_node
def test_the_pipe_works_in_a_run(cli):
    path = ROOT / "examples/pipe/node_plugin.py"
    words = ["cholesky", f"--plugin={path}", "--impl=node-cholesky", "--family=hilbert"]
    assert "pass" in {
        r["verdict"] for r in cli("run", *words, "--no-timing", "--json=out.json").rows
    }
