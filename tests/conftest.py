import gc
import json
import os
from pathlib import Path

import pytest
from hypothesis import settings
from processes import run_command

from matassay._discovery.plugins import load_installed

pytest_plugins = ["pytester"]

ROOT = Path(__file__).resolve().parents[1]
SHARED = Path(os.environ.get("MATASSAY_SHARED", ROOT.parent / "shared"))

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")
# Set before NumPy loads: test processes run side by side.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
# The compiler and the references make many small objects, and few cycles.
gc.set_threshold(50_000, 20, 100)


def pytest_collection_modifyitems(items):
    """The asv history takes minutes, so it starts first and the rest run beside it."""
    items.sort(key=lambda item: item.name != "test_tracking_a_history")


@pytest.fixture(scope="session", autouse=True)
def private_cache(tmp_path_factory):
    """References are computed by the code under test, once for all test processes."""
    base = tmp_path_factory.getbasetemp()
    shared = base.parent if "PYTEST_XDIST_WORKER" in os.environ else base
    # A file in the place of this folder keeps runs from waiting for a calm machine.
    (shared / "cache").mkdir(exist_ok=True)
    (shared / "cache/paces").touch()
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("MATASSAY_CACHE_DIR", str(shared / "cache"))
        yield


@pytest.fixture(scope="session", autouse=True)
def whole_catalogue():
    """It loads by task otherwise, which tests that copy the registry would lose."""
    load_installed()


@pytest.fixture(autouse=True)
def sampled_designs(monkeypatch):
    """In this process a run takes an eighth of the covering cases. `make run` takes more."""
    monkeypatch.setattr("matassay._running.plan.DEFAULT_STRIDE", 8)


@pytest.fixture(scope="session")
def shared():
    """Finds public data, which the repository does not hold."""

    def find(name):
        if not (SHARED / name).exists():
            pytest.skip(f"{name} is not under {SHARED}; set MATASSAY_SHARED")
        return SHARED / name

    return find


@pytest.fixture
def cli(tmp_path):
    """Runs the real command in tmp_path. `rows` are the results, if it wrote out.json."""

    def run(*words, status=0):
        out = tmp_path / "out.json"
        out.unlink(missing_ok=True)
        done = run_command(tmp_path, words)
        assert done.returncode == status, done.stdout + done.stderr
        assert "Traceback" not in done.stdout + done.stderr
        done.rows = json.loads(out.read_text()).get("results") if out.exists() else None
        done.text = " ".join(done.stdout.split())
        return done

    return run
