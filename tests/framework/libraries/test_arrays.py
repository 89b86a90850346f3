"""Other libraries' arrays. PyTorch and JAX start threads, so they run in processes of their own."""

import subprocess
import sys
from collections import Counter
from importlib.util import find_spec

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import matassay
from matassay._core.arrays import arrays_named, to_numpy
from matassay._core.layouts import DENSE_LAYOUTS, Stored, laid_out
from matassay._discovery.selection import find_task
from matassay._discovery.suites import suite_recipes

needs_torch = pytest.mark.skipif(not find_spec("torch"), reason="needs PyTorch")
needs_jax = pytest.mark.skipif(not find_spec("jax"), reason="needs JAX")
strict = pytest.importorskip("array_api_strict")


def python(code):
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr


def of_order_3(task, dtype):
    recipes = suite_recipes(find_task(task), dtype)
    return [f"--case={c.id}" for r in recipes if r.parameters.get("n") == 3 for c in r.cases()]


def verdicts(rows):
    found = {}
    for row in rows:
        found.setdefault(row["implementation"], Counter())[row["verdict"]] += 1
    return {name: set(counts) for name, counts in found.items()}


@given(st.sampled_from(DENSE_LAYOUTS), st.integers(1, 4), st.sampled_from("fdFD"))
def test_values_and_layout_survive_the_trip(layout, n, dtype):
    A = np.arange(1, 3 * n + 1).reshape(3, n).astype(dtype)
    handed = (laid_out(A, layout) or Stored(A)).fresh()
    back = to_numpy(arrays_named("array_api_strict").convert(handed))
    assert back.dtype == A.dtype
    assert np.array_equal(back, A)
    assert layout == "reversed-strides" or n == 1 or back.strides == handed.strides


def test_check_hands_over_the_kind_of_array_that_it_was_given():
    seen = []

    def solve(A, b):
        seen.append(type(A))
        return strict.linalg.solve(A, b)

    A, b = strict.asarray([[2.0, 1.0], [1.0, 3.0]]), strict.asarray([1.0, 1.0])
    assert matassay.check("solve", solve, A, b).verdict == "pass"
    assert matassay.check("solve", solve, [[2.0]], [1.0], arrays="array_api_strict").digits > 15
    assert set(seen) == {type(A)}
    assert matassay.check("solve", "scipy-gesv", A, b).verdict == "pass"


def test_any_module_of_the_array_api_is_a_library():
    results = matassay.run("inverse", "eigh", library="array_api_strict", families="hilbert")
    assert results.ok
    names = {f"array_api_strict.linalg.{f}{s}" for f in ("inv", "eigh") for s in ("", "-batched")}
    assert {result.implementation for result in results} == names
    assert {result.dtype for result in results} == {"float32", "float64", "complex64", "complex128"}
    assert results.environment["libraries"] == {"array_api_strict": strict.__version__}


@pytest.mark.parametrize(
    ("words", "complaint"),
    [
        (["--library=no_such_library"], "no_such_library: it is not installed"),
        (["--library=json"], "json does not follow the array API"),
        (["--library=./missing.so"], "missing.so"),
        (["--library=numpy", "--impl=numpy.linalg.solv"], "did you mean 'numpy.linalg.solve'"),
        (["--impl=numpy.linalg:solve", "--arrays=nothing"], "nothing is not installed"),
        (["--impl=numpy.linalg:solve", "--arrays=json"], "cannot make json arrays"),
    ],
)
def test_a_missing_library_gets_one_line(cli, words, complaint):
    done = cli("run", "solve", *words, status=2)
    assert complaint in done.stderr
    assert done.stderr.count("\n") == 1


def test_neither_pytorch_nor_jax_is_needed():
    python(
        "import sys; sys.modules.update(torch=None, jax=None)\n"
        "import matassay\n"
        "assert matassay.run('solve', library='numpy', families='hilbert').ok\n"
        "try: matassay.run('solve', library='torch')\n"
        "except matassay.InputError as error: assert 'not installed' in str(error)\n"
        "else: raise SystemExit(1)"
    )


def test_libraries_meet_on_a_scorecard(cli, tmp_path):
    words = ["--library=numpy", "--library=scipy", "--family=hilbert", "--dtype=float64"]
    done = cli("run", *words, "--no-timing", "--json=out.json", "--html=out.html")
    lines = [line.split() for line in done.stdout.splitlines()]
    assert lines[0] == ["task", "numpy", "scipy"]
    assert next(line for line in lines if line[0] == "lu")[1:3] == ["-", "pass"]
    assert {row["library"] for row in done.rows} == {"numpy", "scipy"}
    assert "Scorecard" in (tmp_path / "out.html").read_text()


def test_a_library_is_not_told_to_try_what_it_does_not_take(cli):
    words = "run", "cholesky", "--family=hilbert", "--no-timing"
    assert "--dtype all" in cli(*words, "--impl=numpy.linalg:cholesky").text
    assert "--dtype all" not in cli(*words, "--library=numpy", "--dtype=float64").text


def test_a_library_in_hunt_and_in_pytest(cli, tmp_path, pytester):
    (tmp_path / "sloppy.py").write_text(
        "from types import SimpleNamespace\nimport numpy as np\nasarray = np.asarray\n"
        "linalg = SimpleNamespace(inv=lambda A: np.linalg.inv(A).round(9))\n"
    )
    cli("hunt", "inverse", "--library=sloppy", "--impl=sloppy.linalg.inv", "--budget=9", status=1)
    (tmp_path / "test_all.py").write_text(
        "import matassay\n"
        "test = matassay.tests_for('inverse', library='numpy', families='hilbert', dtypes='d')"
    )
    command = [sys.executable, "-m", "pytest", "-q", "-rf"]
    shown = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True).stdout
    assert "FAILED test_hunted_inverse.py::test_sloppy_linalg_inv - AssertionError" in shown
    assert " passed" in shown
    assert "1 failed" in shown


@needs_torch
def test_pytorch(cli, tmp_path):
    (tmp_path / "mine.py").write_text(
        "import matassay, torch\n"
        "def untold(A): return torch.linalg.cholesky(A)\n"
        "@matassay.implementation('cholesky', arrays='torch:cpu')\n"
        "def spends(A):\n"
        "    assert torch.get_num_threads() == 1\n"
        "    L = torch.linalg.cholesky(A.requires_grad_(), upper=True).mH\n"
        "    A.detach().zero_()\n"
        "    return L\n"
    )
    chosen = ["torch.linalg:cholesky", "mine.py:untold", "mine.py:spends"]
    done = cli(
        "run",
        *(f"--impl={c}" for c in chosen),
        *of_order_3("cholesky", "complex128"),
        "--json=out.json",
        status=1,
    )
    sound = {"pass", "inconclusive"}
    assert verdicts(done.rows) == {"cholesky": sound, "spends": sound, "untold": {"error"}}
    assert "pass --arrays torch" in done.text
    assert "Overwrites its input: spends" in done.text


@needs_torch
def test_a_users_own_tensors():
    python(
        "import matassay, torch\n"
        "A, b = torch.randn(2, 3, 4, 4).mT, torch.randn(2, 3, 4)\n"
        "def solve(A, b):\n"
        "    assert A.shape == (2, 3, 4, 4) and A.stride()[2:] == (1, 4)\n"
        "    return torch.linalg.solve(A, b)\n"
        "assert matassay.assert_accurate('solve', solve, A, b).dtype == 'float32'\n"
        "threads = torch.get_num_threads()\n"
        "assert matassay.run('lu', library='torch', families='hilbert').ok\n"
        "assert torch.get_num_threads() == threads"
    )


TENSORS = """
import matassay, pytest, torch
torch.manual_seed(0)
def facts(t):
    return t.dtype, t.stride(), t.storage_offset(), t.is_conj(), t.is_neg(), t.requires_grad
def spy(A, B):
    assert (facts(A), A.tolist()) == (facts(given), given.tolist())
    C = A @ B
    A.detach()[(0,) * A.ndim] = 7
    return C
Z = torch.randn(5, 5, dtype=torch.complex64)
views = Z.mH, Z.conj().imag, Z[1:, 1:], Z.expand(3, 5, 5), Z[0].expand(5, 5)
for given in (*views, torch.randn(5, 5, requires_grad=True), Z.real.bfloat16()[1:]):
    before, B = given.tolist(), torch.ones(given.shape[-1], 2, dtype=given.dtype)
    assert matassay.assert_accurate("matmul", spy, given, B).overwrites
    assert given.tolist() == before
matassay.assert_accurate("matmul", torch.sparse.mm, torch.eye(5).to_sparse(), Z.real)
for unreadable in Z.real.to(torch.float8_e5m2), Z.to("meta"):
    with pytest.raises(matassay.InputError, match="cannot read the values"):
        matassay.check("matmul", torch.matmul, unreadable, unreadable)
"""


@needs_torch
def test_a_tensor_arrives_as_it_was_given():
    python(TENSORS)


@needs_jax
def test_jax(cli, tmp_path):
    (tmp_path / "mine.py").write_text(
        "import jax, jax.numpy as jnp\n"
        "def untold(A): return jnp.linalg.cholesky(A)\n"
        "always_nan = jax.jit(lambda A: A * jnp.nan)\n"
    )
    chosen = ["jax.numpy.linalg:cholesky", "mine.py:untold", "mine.py:always_nan"]
    done = cli(
        "run",
        *(f"--impl={c}" for c in chosen),
        *of_order_3("cholesky", "float64"),
        "--json=out.json",
        status=1,
    )
    found = verdicts(done.rows)
    assert found["cholesky"] == {"pass", "inconclusive"}
    assert found["always_nan"] == {"fail", "inconclusive"}
    assert "came back in float32, though float64 was asked" in done.text
    assert "jax_enable_x64" in done.text
