"""`matassay export` writes a case exactly, and `--input` reads it back."""

import shlex
from itertools import product

import mpmath
import numpy as np
import pytest
import scipy.io
from scipy.sparse import issparse

import matassay
from matassay._api import case_of
from matassay._core import registry
from matassay._core.cases import seeded
from matassay._core.errors import InputError
from matassay._discovery.plugins import load_installed
from matassay._discovery.suites import find_case, suite_cases, suite_recipes
from matassay._inputs import export, pose_on_files
from matassay._inputs.export import FORMATS, export_case, handed_over

load_installed()
TASKS = sorted(name for name, task in registry.tasks.items() if "suites" in task.__module__)
DTYPES = ["float64", "float32", "complex128", "complex64"]
CASE = "inverse/covering-inverses/dense-n2/float64"


@pytest.fixture
def without_references(monkeypatch):
    monkeypatch.setattr(export._Draft, "add_reference", lambda *_: None)


def given(task, *args, **options):
    return case_of(task, args, options)


def read_back(exported):
    """The arguments that the printed command hands to a function."""
    task, _, *paths = exported.selector
    dtypes = paths[-1:] if "--dtype" in paths else []
    paths = paths[: len(paths) - 2 * len(dtypes)]
    (case,) = pose_on_files([registry.tasks[task]], paths, dtypes, insist=True).cases
    return handed_over(case.pose())


def bits(value):
    array = np.asarray(value.toarray() if issparse(value) else value)
    array = array.astype(np.int64) if array.dtype.kind == "i" else array
    return issparse(value), array.dtype, array.squeeze().shape, array.tobytes()


def small_case(task, dtype):
    recipes = [r for r in suite_recipes(task, dtype) if r.parameters.get("n", 1) <= 10]
    order = seeded(task.name, dtype).permutation(len(recipes))[:10]
    return next((case for k in order for case in recipes[k].cases()), None)


@pytest.mark.usefixtures("without_references")
@pytest.mark.parametrize("name", TASKS)
def test_every_task_reads_its_arguments_back(name, tmp_path):
    dtypes = [*DTYPES, "int32"]
    cases = list(filter(None, (small_case(registry.tasks[name], dtype) for dtype in dtypes)))
    assert cases
    # Each task meets every format, and over the tasks each dtype does.
    for k in range(max(len(cases), len(FORMATS))):
        case, format = cases[k % len(cases)], FORMATS[(k + TASKS.index(name)) % len(FORMATS)]
        # In a layout, an argument that the task makes real is handed over as complex.
        pairs = zip(handed_over(case.pose()), case.pose().args, strict=True)
        arguments = [a.real if np.iscomplexobj(a) > np.iscomplexobj(b) else a for a, b in pairs]
        exported = export_case(case, tmp_path / str(k), format)
        if any(callable(a) or 0 in np.shape(a) for a in arguments):
            assert "--input cannot" in exported.remarks[-1]
        elif exported.selector:
            assert list(map(bits, read_back(exported))) == list(map(bits, arguments)), case.id
        else:
            # Without its options it may be no valid problem.
            assert "The function also gets" in str(exported.remarks), (case.id, exported.remarks)


@pytest.mark.usefixtures("without_references")
@pytest.mark.parametrize(("dtype", "format"), list(product(DTYPES, FORMATS)))
def test_extreme_numbers_keep_their_bits(dtype, format, tmp_path):
    info = np.finfo(dtype)
    for k, largest in enumerate([info.max / 4, 5 * info.smallest_subnormal]):
        A = np.array([[largest, -0.0], [info.smallest_subnormal, -largest / 3]], dtype).conj()
        assert bits(read_back(export_case(given("qr", A), tmp_path / str(k), format))[0]) == bits(A)


@pytest.mark.parametrize("format", FORMATS)
def test_the_reference_keeps_its_digits(format, tmp_path):
    export_case(given("solve", np.array([[3.0]]), np.array([1.0])), tmp_path, format)
    text = (tmp_path / f"reference.{format.replace('npy', 'mtx')}").read_text()
    assert text.split()[-1] == "0." + "3" * 50
    assert format != "npy" or np.load(tmp_path / "reference.npy").tolist() == [1 / 3]


def test_each_part_of_a_complex_reference_has_a_file(tmp_path):
    A = np.array([[2, 1j], [-1j, 3]])
    exported = export_case(given("eigh", A), tmp_path)
    assert [path.stem for path in exported.files] == ["A", "reference-w", "reference-V"]
    V = matassay.reference_for("eigh", A)[1]
    assert np.array_equal(scipy.io.mmread(tmp_path / "reference-V.mtx"), V.astype(complex))
    with mpmath.workdps(60):
        last = mpmath.mpc(*(tmp_path / "reference-V.mtx").read_text().split()[-2:])
        assert abs(last - V[1, 1]) < 1e-49


def test_a_case_without_an_answer_keeps_its_arguments(tmp_path):
    exported = export_case(given("solve", np.zeros((2, 2)), np.ones(2)), tmp_path)
    assert [path.name for path in exported.files] == ["A.mtx", "b.mtx"]
    assert exported.remarks[0].startswith("There is no reference")
    assert exported.selector


def test_a_reference_that_is_too_costly_is_named(tmp_path, monkeypatch):
    monkeypatch.setattr(registry.tasks["inverse"], "too_costly", lambda _: True)
    assert "would take too long" in export_case(find_case(CASE), tmp_path).remarks[0]


@pytest.mark.parametrize("format", FORMATS)
def test_empty_and_nan_cases_are_written_and_said_to_be_unreadable(format, tmp_path):
    empty = export_case(find_case("svd/empty/m0-n0/float64"), tmp_path / "empty", format)
    assert len(empty.files) == 1
    assert empty.remarks[-1].endswith("it is empty.")
    recipes = suite_recipes(registry.tasks["svd"], "float64", "stress")
    case = next(c for r in recipes if str(r.parameters.get("entry")) == "nan" for c in r.cases())
    exported = export_case(case, tmp_path, format)
    assert "it holds NaN" in exported.remarks[-1]
    assert not exported.selector


@pytest.mark.usefixtures("without_references")
def test_options_and_layouts_that_are_not_read_back_are_named(tmp_path):
    exported = export_case(given("ridge", np.eye(3, 2), np.ones(3), lam=0.25), tmp_path / "a")
    assert "lam=0.25" in exported.remarks[0]
    assert tmp_path / "a/lam.mtx" in exported.files
    case = given("qr", np.asfortranarray(np.eye(3, 2)))
    assert "not the layout" in export_case(case, tmp_path / "b").remarks[0]
    assert export_case(case, tmp_path / "c", "npy").remarks == []


@pytest.mark.usefixtures("without_references")
def test_names_differ_in_more_than_case(tmp_path):
    case = suite_cases(registry.tasks["r-append-column"], "float64")[0]
    assert [path.stem for path in export_case(case, tmp_path).files] == ["A", "R", "a-2"]


def test_no_file_is_replaced(tmp_path):
    (tmp_path / "reference.mtx").write_text("mine")
    with pytest.raises(InputError, match=r"reference\.mtx: it exists"):
        export_case(find_case(CASE), tmp_path)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["mine"]
    with pytest.raises(InputError, match="not a directory"):
        export_case(find_case(CASE), tmp_path / "reference.mtx")
    assert export_case(find_case(CASE), tmp_path / "a") == export_case(
        find_case(CASE), tmp_path / "a"
    )


def test_the_printed_command_runs(cli):
    done = cli("export", CASE.replace("float64", "float32"), "-o", "my files", "--format=csv")
    _, *words = shlex.split(done.stdout.splitlines()[-1])
    (row,) = cli(*words, "--impl=numpy-inv", "--no-timing", "--json=out.json").rows
    assert (row["verdict"], row["dtype"]) == ("pass", "float32")


@pytest.mark.parametrize("words", [["inverse/nothing"], [CASE, "--format=xls"]])
def test_bad_usage_gets_one_line(cli, words):
    assert len(cli("export", *words, "-o", "out", status=2).stderr.splitlines()) == 1


def test_hunt_exports_its_find(cli, tmp_path):
    (tmp_path / "mine.py").write_text("def solve(A, b):\n    return 0 * b\n")
    words = ["hunt", "solve", "--impl=mine.py:solve", "--budget=1", "--export=find"]
    _, *rerun = shlex.split(cli(*words, status=1).stdout.splitlines()[-1])
    cli(*rerun, status=1)
    assert "not empty" in cli(*words, status=2).stderr
