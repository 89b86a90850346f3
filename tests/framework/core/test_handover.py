"""A function gets its input as it was stored, and a run says what it did with it."""

import numpy as np
import pytest
import scipy.sparse
import scipy.sparse.linalg
from hypothesis import given
from hypothesis import strategies as st

import matassay
from matassay._core.layouts import DENSE_LAYOUTS, SPARSE_LAYOUTS, as_given, laid_out
from matassay._discovery.suites import find_case

A = np.array([[4, 6, 0], [6, 1, 2], [0, 3, 7]])


def received(task, *args, answer):
    seen = []

    def spy(*given, **options):
        seen.append(given)
        return answer(*given, **options)

    assert matassay.check(task, spy, *args).verdict == "pass"
    return seen[0]


@given(st.integers(-3, 3).filter(bool), st.integers(-3, 3).filter(bool), st.booleans())
def test_any_view_is_copied_with_its_strides(down, across, transposed):
    view = np.arange(42.0).reshape(6, 7)[::down, ::across]
    view = view.T if transposed else view
    stored = as_given(view, view.copy())
    copy = stored.fresh() if stored else view.copy()
    assert (copy.tolist(), copy.strides) == (view.tolist(), view.strides)
    assert copy.flags.writeable
    assert not np.shares_memory(copy, view)


@pytest.mark.parametrize(("wide", "narrow"), [("c16", "f8"), ("f8", "f4"), ("c8", "f4")])
def test_check_promotes_no_argument(wide, narrow):
    def in_the_type_of_b(M, b):
        return np.linalg.solve(M, b).real.astype(b.dtype)

    M, b = (A + 1j if wide[0] == "c" else A).astype(wide), np.ones(3, narrow)
    assert received("solve", M, b, answer=np.linalg.solve)[1].dtype == narrow
    assert matassay.check("solve", in_the_type_of_b, M, b).verdict == "fail"


def test_check_hands_over_layout_and_integer_type():
    M, b = received("solve", np.asfortranarray(A, "i4"), np.ones(6)[::2], answer=np.linalg.solve)
    assert (M.dtype, M.flags.f_contiguous, b.strides) == (np.int32, True, (16,))
    assert received("solve", A.tolist(), [1, 2, 3], answer=np.linalg.solve)[0].dtype == float


@pytest.mark.parametrize("dtype", ["i1", "u2", "i4"])
def test_narrow_integers_may_be_taken_for_single_precision(dtype):
    def single(M):
        return np.linalg.inv(M.astype("f"))

    verdict = matassay.check("inverse", single, A.astype(dtype)).verdict
    assert verdict == ("fail" if dtype == "i4" else "pass")


def test_a_broadcast_array_becomes_one_that_can_be_written_to():
    _, b = received("solve", A, np.broadcast_to(1.0, 3), answer=np.linalg.solve)
    assert (b.strides, b.flags.writeable) == ((8,), True)


def test_check_hands_over_the_sparse_format():
    def direct(M, b, rtol):
        return np.linalg.solve(M.toarray(), b)

    M = scipy.sparse.csc_array(A * 1.0)
    assert received("sparse-solve", M, np.ones(3), answer=direct)[0].format == "csc"
    assert isinstance(received("solve", M, np.ones(3), answer=np.linalg.solve)[0], np.ndarray)


def test_a_file_is_handed_over_as_it_was_saved(cli, tmp_path):
    np.save(tmp_path / "a.npy", np.asfortranarray(A))
    (tmp_path / "picky.py").write_text(
        "import numpy as np\n"
        "def f(A):\n"
        "    assert A.flags.f_contiguous and A.dtype.kind == 'i'\n"
        "    return np.linalg.inv(A)\n"
    )
    cli("run", "inverse", "--impl=picky.py:f", "--input=a.npy")
    cli("run", "inverse", "--impl=picky.py:f", "--input=a.npy", "--dtype=float64", status=1)


@pytest.mark.parametrize("layout", DENSE_LAYOUTS[1:] + SPARSE_LAYOUTS[1:])
def test_every_layout_keeps_the_values_and_is_what_it_says(layout):
    is_sparse = layout in SPARSE_LAYOUTS
    stored = laid_out(scipy.sparse.csr_array(A * 1.0) if is_sparse else A * 1.0, layout)
    assert np.array_equal(stored.fresh().toarray() if is_sparse else stored.fresh(), A)
    assert not (stored.is_canonical if is_sparse else stored.is_contiguous)


def by_pointer(A):
    """As a wrapper of compiled code might, it takes the memory for a row-major matrix."""
    return np.linalg.inv(np.lib.stride_tricks.as_strided(A, strides=(8 * len(A), 8)))


def test_a_function_that_assumes_a_layout_fails_or_requires_it():
    case = find_case("inverse/covering-inverses/upper-n7/float64")
    assert matassay.check("inverse", by_pointer, np.asfortranarray(*case.args)).verdict == "fail"
    options = {"implementations": by_pointer, "families": "covering-inverses", "timing": False}
    results = matassay.run("inverse", requires="contiguous", **options)
    assert results.ok
    assert {r.cause for r in results if r.verdict == "skipped"} == {"requires contiguous"}


@pytest.mark.parametrize(
    ("function", "verdict"),
    [
        (lambda A, b: np.zeros(1), "pass"),
        (lambda A, b: np.empty(1), "fail"),
        (lambda A, b: np.zeros(0), "fail"),
        (lambda A, b: A[0], "inconclusive"),
    ],
)
def test_an_empty_operand_may_be_refused_but_not_answered_wrongly(function, verdict):
    assert matassay.check("lstsq", function, np.ones((0, 1)), np.ones(0)).verdict == verdict


def test_garbage_with_a_part_missing_fails_on_an_empty_input():
    assert matassay.check("eigh", lambda A: np.ones(4), np.zeros((0, 0))).verdict == "fail"


def test_nan_must_not_be_hidden():
    def hides(A):
        return np.linalg.cholesky(np.where(np.isfinite(A), A, np.eye(len(A))))

    def refuses(A):
        return np.linalg.cholesky(np.asarray_chkfinite(A))

    options = {"suite": "stress", "families": "covering-definite"}
    assert "propagation" in {
        r.cause for r in matassay.run("cholesky", implementations=hides, **options).failures
    }
    results = matassay.run("cholesky", implementations=refuses, **options)
    assert {(r.verdict, r.seconds) for r in results} == {("pass", None)}


def test_integers_and_several_right_sides_come_only_on_request():
    def in_place(A, b):
        b[...] = np.linalg.solve(A, b.reshape(len(A)))
        return b

    options = {"implementations": in_place, "families": "covering-systems", "timing": False}
    results = matassay.run("solve", **options)
    assert results.ok
    assert "integers (--dtype all); several right sides (--accepts" in str(results).splitlines()[-1]
    assert matassay.run("solve", dtypes="int64", **options).failures
    assert matassay.run("solve", accepts="several-right-sides", **options).failures


SPENDER = """
import numpy as np
def f(A, b):
    x = np.linalg.solve(A, b)
    b *= {factor}
    return x
"""


def test_spent_input_is_recorded_and_flagged_when_new(cli, tmp_path):
    for name, factor in (("old", 1), ("new", 2)):
        (tmp_path / f"{name}.py").write_text(SPENDER.format(factor=factor))
        words = ["--family=hilbert", f"--impl={name}.py:f", f"--json={name}.json", "--no-timing"]
        assert ("Overwrites its input: f" in cli("run", "solve", *words).text) == (name == "new")
    assert all(result.overwrites for result in matassay.Results.load(tmp_path / "new.json"))
    assert "now overwrites its input" in cli("compare", "old.json", "new.json", status=1).text
    cli("compare", "new.json", "old.json")


def test_a_case_that_is_new_to_matassay_is_no_regression(cli, tmp_path):
    def by_inverse(A, b):
        return np.linalg.inv(A) @ b

    new = matassay.run("solve", implementations=by_inverse, families="hilbert", timing=False)
    new.save(tmp_path / "new.json")
    passes = [result for result in new if result.verdict == "pass"]
    matassay.Results(passes, new.environment).save(tmp_path / "same.json")
    matassay.Results(passes, new.environment | {"suites": "older"}).save(tmp_path / "older.json")
    cli("compare", "same.json", "new.json", status=1)
    assert "new to matassay" in cli("compare", "older.json", "new.json").text
