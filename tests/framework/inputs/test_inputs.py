"""`--input`: reading files, and posing tasks on them."""

import gzip
import io
import pickle
import tracemalloc
import zipfile

import numpy as np
import pytest
import scipy.io
import scipy.sparse

from matassay import InputError
from matassay._discovery.selection import find_task
from matassay._inputs import pose_on_files
from matassay._inputs.formats import read_file

A = np.array([[4.0, -1.5], [2.0, 3.0]])
MM = "%%MatrixMarket matrix "


def written(tmp_path, name, content):
    (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
    return tmp_path / name


def posed(task, *paths, dtypes=()):
    return pose_on_files([find_task(task)], [str(path) for path in paths], dtypes, insist=True)


@pytest.mark.parametrize(
    ("name", "content", "expected"),
    [
        ("a.csv", "4,-1.5\n2,3\n", A),
        ("a.csv", "\ufeffx,y\r\n4, -1.5\r\n\r\n2,3", A),
        ("a.csv", "4;-1.5\n2;3\n".encode("utf-16"), A),
        ("a.txt", "# comment\n 4.0D0  -1.5\n 2  3\n", A),
        ("a.csv", "1+2j,3\n4,5i\n", [[1 + 2j, 3], [4, 5j]]),
        ("a.mtx", MM + "array real general\n2 2\n4\n2\n-1.5\n3\n", A),
        ("a.mtx", MM + "array real general\r\n% c\r\n1 2\r\n2.5D+03\r\n 1", [[2500, 1]]),
        ("a.mtx.gz", gzip.compress(f"{MM}array real general\n1 1\n7\n".encode(), mtime=0), [[7]]),
        ("a.mtx", f"{MM}array real general\r1 1\r7\r".encode("utf-16"), [[7]]),
        ("a.mtx", MM + "array real symmetric\n2 2\n1\n2\n3\n", [[1, 2], [2, 3]]),
        ("a.mtx", MM + "coordinate real general\n+1 2 2\n+1 1 +1.5\n1 +2 +2.0E+01", [[1.5, 20]]),
        ("a.mtx", MM + "array complex general\n1 1\n+.5d+1 +2.\n", [[5 + 2j]]),
        ("a.mtx", MM + "array integer general\n1 2\n+3\n-4\n", [[3, -4]]),
        ("a.mtx", MM + "array real general\n1 2\n0.1+101\n-0.1-099\n", [[1e100, -1e-100]]),
        ("a.mtx", MM + "array real general\n\n 1 2\n1\n% note\n2\n% end", [[1, 2]]),
        ("a.txt", MM.upper() + "COORDINATE REAL GENERAL\n1 2 1\n1 2 7\n", [[0, 7]]),
        ("a.txt", MM[1:] + "coordinate real general\n1 2 1\n1 2 7\n", [[0, 7]]),
        ("a.txt", f"% mine\n{MM}coordinate real general\n1 2 1\n1 2 7\n", [[0, 7]]),
        ("a.mtx", MM + "coordinate real skew-symmetric\n2 2 2\n1 1 0\n2 1 5\n", [[0, -5], [5, 0]]),
        ("a.mtx", MM + "coordinate integer skew-symmetric\n2 2 1\n2 1 5\n", [[0, -5], [5, 0]]),
        ("a.mtx", MM + "coordinate pattern symmetric\n2 2 1\n2 1\n", [[0, 1], [1, 0]]),
        (
            "a.mtx",
            MM + "coordinate complex hermitian\n2 2 1\n2 1 1 2\n",
            [[0, 1 - 2j], [1 + 2j, 0]],
        ),
    ],
)
def test_text_formats(tmp_path, name, content, expected):
    assert np.array_equal(posed("svd", written(tmp_path, name, content)).cases[0].args[0], expected)


@pytest.mark.parametrize(
    ("name", "content", "words"),
    [
        ("a.csv", "", "empty"),
        ("a.csv", "\n\n", "empty"),
        ("a.csv", "1,2\n3\n4,5\n", "ragged: line 2"),
        ("a.csv", "1,2\n3,4\n5\n", "ragged: line 3"),
        ("a.csv", "1,2\n3,nan\n", "NaN at row 2, column 2"),
        ("a.csv", "1,\n3,4\n", "line 1, column 2: no value"),
        ("a.npy", "1,2\n", "not a NumPy file"),
        ("a.mtx", MM + "coordinate real general\n2 2 3\n1 1 1\n", "Truncated"),
        ("a.mtx", MM + "coordinate real general\n1000000000 1000000000 1\n1 1 1\n", "limit"),
        ("a.mtx", MM + "coordinate real general\n1 1 1\n1 1 3,9\n", "line 3: '1 1 3,9'"),
        ("a.mtx", MM + "coordinate integer general\n1 1 1\n1 1 2.7\n", "line 3"),
        ("a.mtx", MM + "coordinate real general\n1 1 1\n1 1 2 5\n", "line 3"),
        ("a.mtx", MM + "coordinate real symmetric\n2 2 2\n1 2 1\n2 1 1\n", "both sides"),
        ("a.mtx", MM + "coordinate real general\n2 2 1\n2 1 nan\n", "NaN at row 2, column 1"),
        ("a.mtx", MM + "coordinate real skew-symmetric\n2 2 1\n2 2 5\n", r"zero diag.*\(2, 2\)"),
        ("a.mtx", MM + "coordinate complex hermitian\n1 1 1\n1 1 5 1\n", "real diagonal"),
        ("a.mtx", MM + "array complex hermitian\n1 1\n5 1\n", "real diagonal"),
        ("a.mtx", MM + "array unsigned-integer general\n1 1\n2.7\n", "line 3"),
        ("a.mtx", f"\n{MM}array real general\n%\n1 1\n1+2\n", "line 5"),
        ("a.mtx", MM + "array real general\n1 x\n1\n", "line 2: '1 x' is not the size"),
        ("a.mtx", MM + "array real general\n", "no line of sizes"),
        ("a.mtx", "1 1 1\n1 1 1\n", "lacks the first line"),
        ("a.csv", "1,2\n#N/A,4\n", "'#N/A' is not a number"),
        ("a.bin", b"\x00\x01\x02", "neither text"),
    ],
)
def test_bad_files_name_the_cause(tmp_path, name, content, words):
    with pytest.raises(InputError, match=words):
        read_file(written(tmp_path, name, content))


def test_repeated_entries_are_summed_with_a_remark(tmp_path):
    text = MM + "coordinate real general\n1 1 2\n1 1 2\n1 1 3\n"
    found = read_file(written(tmp_path, "a.mtx", text))
    assert (found.arrays[""][0, 0], found.remarks) == (5, ("repeated entries summed: 1",))


def test_numpy_files(tmp_path):
    np.savez(tmp_path / "both.npz", b=[1, 2], A=A)
    assert np.array_equal(posed("solve", tmp_path / "both.npz").cases[0].args[0], A)
    np.savez(tmp_path / "partly.npz", b=np.eye(2), M=A)
    assert np.array_equal(posed("solve", tmp_path / "partly.npz").cases[0].args[0], A)
    scipy.sparse.save_npz(tmp_path / "sparse.npz", scipy.sparse.csr_array(A))
    assert np.array_equal(posed("svd", tmp_path / "sparse.npz").cases[0].args[0], A)
    np.save(tmp_path / "single.npy", A.astype("f"))
    assert posed("svd", tmp_path / "single.npy").cases[0].dtype == "float32"
    np.save(tmp_path / "pickled.npy", np.array([[1], [1, 2]], dtype=object))
    with pytest.raises(InputError, match="Python objects"):
        read_file(tmp_path / "pickled.npy")


def test_matlab_files(tmp_path):
    variables = {"note": "text", "b": [[1.0], [2.0]], "A": scipy.sparse.csc_array(A * 1j)}
    scipy.io.savemat(tmp_path / "named.mat", variables, do_compression=True)
    found = posed("solve", tmp_path / "named.mat")
    assert all(map(np.array_equal, found.cases[0].args, [A * 1j, [1, 2]]))
    assert "note skipped" in found.remarks[0]
    scipy.io.savemat(tmp_path / "collection.mat", {"Problem": {"id": 7, "title": "t", "A": A}})
    assert np.array_equal(posed("svd", tmp_path / "collection.mat").cases[0].args[0], A)
    scipy.io.savemat(tmp_path / "old.mat", {"K": A, "f": [1.0, 2.0]}, format="4")
    assert "solve: took K as A, f as b." in posed("solve", tmp_path / "old.mat").remarks
    assert np.array_equal(read_file(written(tmp_path, "ascii.mat", "4 -1.5\n2 3")).arrays[""], A)


def npy_header(shape):
    buffer = io.BytesIO()
    fields = {"descr": "<f8", "fortran_order": False, "shape": shape}
    np.lib.format.write_array_header_1_0(buffer, fields)
    return buffer.getvalue()


def zipped(**members):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return buffer.getvalue()


def saved(save, *args, **options):
    buffer = io.BytesIO()
    save(buffer, *args, **options)
    return buffer.getvalue()


STRAY_INDEX = {"data": [1.0], "indices": [10**7], "indptr": [0, 1], "shape": [1, 1]}
HUGE = MM + "array real general\n100000 100000\n1\n"


@pytest.mark.parametrize(
    ("name", "content", "words"),
    [
        ("a.npy", npy_header((10**5, 10**5)), "limit"),
        ("a.npz", zipped(**{"A.npy": npy_header((10**5, 10**5))}), "limit"),
        ("a.mtx.gz", gzip.compress(HUGE.encode()), "limit"),
        ("a.mtx", MM + "array real general\n9000 9000\n1\n", "declares 81000000 entries"),
        ("a.mtx", MM + "array real symmetric\n2 2\n1\n2\n", "Truncated"),
        ("a.mtx.gz", gzip.compress(HUGE.encode())[:-9], "ended before"),
        ("a.npy", saved(np.save, A)[:-3], "Failed to read all data|cannot reshape"),
        ("a.npz", saved(np.savez, format="csr", **STRAY_INDEX), "indices must be"),
        ("a.mat", saved(scipy.io.savemat, {"A": A})[:-9], "damaged"),
        ("a.mat", b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\x02IM", "-v7"),
        ("a.mat", saved(scipy.io.savemat, {"s": "text"}), "none of its variables"),
        ("a.xlsx", zipped(**{"[Content_Types].xml": ""}), "save the sheet as CSV"),
        ("a.dat", pickle.dumps(A), "pickle"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_huge_and_damaged_files_are_refused_before_allocating(tmp_path, name, content, words):
    path = written(tmp_path, name, content)
    tracemalloc.start()
    try:
        with pytest.raises(InputError, match=words):
            read_file(path)
        assert tracemalloc.get_traced_memory()[1] < 10**7
    finally:
        tracemalloc.stop()


def test_text_past_the_limit_is_refused_unpacked_or_not(tmp_path, monkeypatch):
    monkeypatch.setattr("matassay._inputs.limits.MOST_BYTES", 1000)
    for content in (b"1 2\n" * 300, gzip.compress(b"1 2\n" * 300)):
        with pytest.raises(InputError, match="more than the limit"):
            read_file(written(tmp_path, "a.txt", content))


def test_past_the_reference_size_a_run_says_so_and_checks_backward(cli, tmp_path):
    # Too ill-conditioned for a short reference.
    np.save(tmp_path / "a.npy", np.eye(200) + 1e11)
    done = cli("run", "cholesky", "--input", "a.npy", "--impl", "numpy.linalg:cholesky")
    assert "backward checks only: a reference for an input this large" in done.text


def test_unsuitable_input_is_refused(tmp_path):
    matrix = written(tmp_path, "a.csv", "1,2\n3,6\n")
    with pytest.raises(InputError, match="2 rows, but b has 3"):
        posed("lstsq", matrix, written(tmp_path, "b.csv", "1\n2\n3\n"))
    with pytest.raises(InputError, match="not symmetric"):
        posed("eigh", matrix)
    with pytest.raises(InputError, match="singular"):
        posed("solve", matrix)
    with pytest.raises(InputError, match="do not fit float64"):
        posed("svd", written(tmp_path, "c.csv", "1j,2\n3,4\n"), dtypes=["float64"])
    with pytest.raises(InputError, match="do not fit float32"):
        posed("svd", written(tmp_path, "d.csv", "1e-60,0\n0,1e-61\n"), dtypes=["float32"])


def test_an_output_never_overwrites_an_input(cli, tmp_path):
    path = written(tmp_path, "a.csv", "1,2\n3,4\n")
    assert "overwrite" in cli("run", "svd", "--input", "a.csv", "--json", path, status=2).stderr
    assert path.read_text() == "1,2\n3,4\n"


def test_a_matrix_alone_runs_what_applies(cli, tmp_path):
    written(tmp_path, "a.csv", "1,2\n3,4\n5,7\n")
    done = cli(
        "run", "--input", "a.csv", "--impl=numpy-lstsq", "--impl=numpy-solve", "--json=out.json"
    )
    assert [row["task"] for row in done.rows] == ["lstsq"]
    assert "no b was given, so made b = A x" in done.text


def test_filip(cli, shared):
    done = cli("run", "lstsq", "--input", shared("data/nist/Filip.dat"), "--json", "out.json")
    rows = {row["implementation"]: row for row in done.rows}
    assert 7 <= rows["householder-qr"]["digits"] < 9
    assert 7 <= rows["householder-qr"]["metrics"]["certified_digits"] < 9
    assert (rows["normal-equations"]["digits"] or 0) < 1
    assert "Most accurate" in done.text
    assert "Fastest that passes" in done.text


@pytest.mark.parametrize(
    ("task", "name", "files"),
    [
        ("eigh", "jacobi-cyclic", ["bcsstk01"]),
        ("solve", "numpy-solve", ["west0067"]),
        ("lstsq", "householder-qr", ["well1033", "well1033_b"]),
    ],
)
def test_matrix_market_data(cli, shared, task, name, files):
    paths = [shared(f"data/matrix-market/{file}.mtx") for file in files]
    (row,) = cli("run", task, "--input", *paths, "--impl", name, "--json", "out.json").rows
    assert (row["verdict"], row["digits"] > 11) == ("pass", True)
