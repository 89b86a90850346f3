"""A BLAS or LAPACK shared library is recognized, kept apart from others, and called rightly."""

import ctypes
import importlib.util
import multiprocessing
import platform
import shutil
import subprocess
import sys
from functools import cache
from pathlib import Path
from unittest.mock import Mock

import cloudpickle
import numpy as np
import pytest
from numpy.linalg import LinAlgError

from matassay import InputError
from matassay.algorithms._libraries.lapack import _loading, open_library
from matassay.algorithms._libraries.lapack._frame import Frame
from matassay.algorithms._libraries.lapack._probe import examine

DTYPES = ["float64", "float32", "complex128", "complex64"]
needs_glibc = pytest.mark.skipif(platform.libc_ver()[0] != "glibc", reason="needs glibc")

#: A `dgesv` for diagonal matrices. FACTOR scales its answer, and EXTRA is a statement to add.
GESV = """
#include <stdlib.h>
double factor(void);
void NAME(INT *n, INT *count, double *a, INT *lda, INT *ipiv, double *b, INT *ldb, INT *info) {
    for (INT i = 0; i < *n; i++) b[i] *= FACTOR / a[i + i * *lda];
    *info = 0;
    if (*n > 1) { EXTRA; }
}
"""
DIAGONAL = np.diag([2.0, 4.0]), np.array([2.0, 8.0])


def wheel_file(package, folder="lib"):
    spec = importlib.util.find_spec(package)
    files = spec and sorted((Path(spec.origin).parent / folder).glob("libscipy_openblas*"))
    if not files:
        pytest.skip(f"no OpenBLAS from {package}")
    return str(files[0])


@cache
def wheel(package, folder="lib"):
    return open_library(wheel_file(package, folder))


def compiled(file, source, *flags):
    if not shutil.which("cc"):
        pytest.skip("no C compiler")
    file.parent.mkdir(exist_ok=True)
    command = ["cc", "-shared", "-fPIC", "-o", file, "-xc", "-", *flags]
    subprocess.run(command, input=source, text=True, check=True)
    return str(file)


def tiny(file, *flags, **macros):
    macros = {"NAME": "dgesv_", "INT": "int", "FACTOR": "1", "EXTRA": ""} | macros
    return compiled(file, GESV, *(f"-D{name}={text}" for name, text in macros.items()), *flags)


def call(routine, *args):
    run, finish = routine.function(*args)
    run()
    return finish()


def named(library, task, name):
    return next(r for r in library.routines if (r.task, r.name) == (task, f"{library.name}.{name}"))


def drawn(dtype, *shape):
    real, imaginary = np.random.default_rng(shape).standard_normal((2, *shape))
    return (real + 1j * imaginary if "complex" in dtype else real).astype(dtype)


def unitary(dtype, n):
    """A reflection, so that no LAPACK has a part in the truth."""
    v = drawn(dtype, n, 1)
    return np.eye(n, dtype=dtype) - 2 * (v @ v.conj().T) / (v.conj().T @ v)


def pairs_that_must_agree(routine, dtype, m, n):
    k = min(m, n)
    s = np.arange(k, 0, -1, dtype=np.finfo(dtype).dtype)
    U, V = unitary(dtype, m)[:, :k], unitary(dtype, n)[::-1, :k]
    A = U * s @ V.conj().T
    if routine.task in ("eigh", "cholesky") or routine.name.endswith(("posv", "sysv")):
        A = U * s @ U.conj().T
        A = (A + A.conj().T) / 2
    if routine.task in ("eig", "eigvals"):
        # So that a real one has complex pairs.
        A = A - A.T + np.diag(s) / 8
    match routine.task:
        case "solve" | "lstsq":
            for x in (V @ drawn(dtype, k), V @ drawn(dtype, k, 3)):
                yield call(routine, A, A @ x), x
        case "inverse":
            yield call(routine, A), V / s @ U.conj().T
        case "cholesky":
            L = call(routine, A)
            yield np.tril(L) @ L.conj().T, A
        case "lu":
            P, L, R = call(routine, A)
            yield P @ np.tril(L) @ np.triu(R), A
        case "qr":
            Q, R, *P = call(routine, A)
            yield Q @ np.triu(R), A[:, P[0]] if P else A
            yield Q.conj().T @ Q, np.eye(k, dtype=dtype)
        case "eigh":
            w, X = call(routine, A)
            yield w, s[::-1]
            yield X * w @ X.conj().T, A
        case "eig":
            w, X = call(routine, A)
            assert w.imag.any()
            yield A @ X, X * w
            yield (abs(X) ** 2).sum(axis=0), np.ones_like(s)
        case "eigvals":
            w = call(routine, A)
            yield (w**3).sum(), np.trace(A @ A @ A).astype(w.dtype)
        case "svd":
            left, values, right = call(routine, A)
            yield values, s
            yield left * values @ right, A
        case "svdvals":
            yield call(routine, A), s


@pytest.mark.parametrize("dtype", DTYPES)
@pytest.mark.parametrize("package", ["scipy_openblas32", "scipy_openblas64"])
def test_every_routine_answers_rightly(package, dtype):
    compared = set()
    for routine in wheel(package).routines:
        assert routine.staged
        assert dtype in routine.declared["dtypes"]
        rectangular = routine.task in ("lstsq", "qr", "svd", "svdvals")
        for shape in [(5, 5), (7, 4), (4, 7)] if rectangular else [(5, 5)]:
            for answer, truth in pairs_that_must_agree(routine, dtype, *shape):
                tolerance = 2000 * np.finfo(dtype).eps
                np.testing.assert_allclose(
                    answer, truth, 0, tolerance, err_msg=routine.name, strict=True
                )
                compared.add((routine.task, routine.name))
    assert len(compared) >= 21


@pytest.mark.parametrize("dtype", ["float64", "complex64"])
def test_empty_operands(dtype):
    library = wheel("scipy_openblas32")
    square, tall, wide = (np.zeros(shape, dtype) for shape in [(0, 0), (3, 0), (0, 3)])
    for routine in library.routines:
        if routine.task == "solve":
            assert call(routine, square, np.zeros(0, dtype)).shape == (0,)
        elif routine.task == "lstsq":
            assert call(routine, tall, np.ones(3, dtype)).shape == (0,)
            assert call(routine, wide, np.zeros(0, dtype)).tolist() == [0, 0, 0]
        elif routine.task in ("qr", "svd"):
            assert [call(routine, A)[0].shape for A in (tall, wide)] == [(3, 0), (0, 0)]
        elif routine.task in ("cholesky", "lu", "inverse", "eigh", "eig", "eigvals", "svdvals"):
            answer = call(routine, square)
            assert not any(part.size for part in answer)


def test_refusals():
    library, singular = wheel("scipy_openblas32"), np.ones((2, 2))
    with pytest.raises(LinAlgError, match="dgesv stopped with info = 2"):
        call(named(library, "solve", "gesv"), singular, np.ones(2))
    with pytest.raises(ValueError, match="do not match"):
        call(named(library, "solve", "gesv"), singular, np.ones(3))
    with pytest.raises(ValueError, match="square"):
        call(named(library, "cholesky", "potrf"), np.ones((2, 3)))
    P, L, U = call(named(library, "lu", "getrf"), singular)
    assert np.array_equal(P @ L @ U, singular)


@pytest.mark.parametrize(
    ("where", "name", "bits"),
    [
        (["scipy_openblas32"], "scipy_openblas", 32),
        (["scipy_openblas64"], "scipy_openblas64", 64),
        (["numpy", "../numpy.libs"], "scipy_openblas64", 64),
    ],
)
def test_wheels_are_recognized(where, name, bits):
    library = wheel(*where)
    assert library.name == name
    assert library.version.startswith("LAPACK 3.")
    assert "OpenBLAS 0." in library.version
    assert library.version.endswith(f"{bits}-bit integers")


@pytest.mark.parametrize(
    ("symbol", "integer", "bits"), [("dgesv_", "long", 64), ("acme_dgesv_64_", "int", 32)]
)
def test_the_width_is_measured_whatever_the_name(tmp_path, symbol, integer, bits):
    library = open_library(tiny(tmp_path / "libtiny.so", NAME=symbol, INT=integer))
    (gesv,) = library.routines
    assert (gesv.name, gesv.declared["dtypes"]) == ("tiny.gesv", ("float64",))
    assert library.version == f"{bits}-bit integers"
    assert call(gesv, *DIAGONAL).tolist() == [1, 2]


@pytest.mark.parametrize(("integer", "bits"), [("int", 32), ("long", 64)])
def test_a_blas_alone(tmp_path, integer, bits):
    source = """
    void dcopy_(INT *n, double *x, INT *incx, double *y, INT *incy) { if (*n > 0) *y = *x; }
    float scnrm2_(INT *n, float *x, INT *incx) { return *n + x[1]; }
    """
    build = examine(compiled(tmp_path / "libblas.so", source, f"-DINT={integer}"))
    assert (build.bits, set(build.names)) == (bits, {"dcopy", "scnrm2"})
    frame = Frame(build, "complex64")
    x = frame.vector("X", 2)
    x.value[:] = 0.5j
    value = frame.blas("nrm2", 2, x, 1, returns=frame.real)
    frame.run()
    assert value() == 2.5


@needs_glibc
def test_builds_of_one_name_keep_their_own_dependencies(tmp_path):
    libraries = []
    for factor, folder in enumerate([tmp_path / "one", tmp_path / "two"], 1):
        source = f"double factor(void) {{ return {factor}; }}"
        helper = compiled(folder / "libfactor.so", source, "-Wl,-soname,libfactor.so")
        flags = "-Wl,-soname,liblapack.so.3,-rpath,$ORIGIN", f"-L{folder}", "-lfactor"
        path = tiny(folder / "liblapack.so.3", *flags, FACTOR="factor()")
        libraries.append(open_library(path, [library.name for library in libraries]))
    ctypes.CDLL(helper, ctypes.RTLD_GLOBAL)
    assert [library.name for library in libraries] == ["lapack", "two-lapack"]
    assert [call(library.routines[0], *DIAGONAL)[0] for library in libraries] == [1, 2]


@needs_glibc
def test_without_namespaces_a_borrowed_blas_is_an_error(tmp_path, monkeypatch):
    routines = []
    for folder in (tmp_path / "one", tmp_path / "two"):
        compiled(folder / "libown.so", "void dgemm_(void) {}", "-Wl,-soname,libown.so")
        flags = "-Wl,--no-as-needed,-rpath,$ORIGIN", f"-L{folder}", "-lown"
        found = open_library(tiny(folder / "liblapack.so.3", *flags)).routines
        routines += [routine for routine in found if routine.task == "solve"]
    monkeypatch.setattr(_loading, "_in_namespace", Mock(side_effect=OSError))
    assert call(routines[0], *DIAGONAL).tolist() == [1, 2]
    with pytest.raises(RuntimeError, match=r"takes dgemm_ from .*/one/libown\.so"):
        call(routines[1], *DIAGONAL)


def in_a_fork(function):
    """The exit status. A child's loads do not use up the namespaces of this process."""
    child = multiprocessing.get_context("fork").Process(target=function, daemon=True)
    child.start()
    child.join(20)
    child.kill()
    return child.exitcode


@needs_glibc
def test_threads_work_after_a_fork():
    library, A = wheel("scipy_openblas32"), drawn("float64", 300, 300)

    def factor():
        library.set_threads(2)
        call(named(library, "lu", "getrf"), A)
        library.set_threads(1)

    factor()
    assert in_a_fork(factor) == 0


@needs_glibc
def test_a_library_that_stops_the_program_does_not_report_success(tmp_path):
    (gesv,) = open_library(tiny(tmp_path / "libtiny.so", EXTRA="exit(0)")).routines
    assert in_a_fork(lambda: call(gesv, *DIAGONAL)) == 70


def test_the_thread_setter_is_found(tmp_path):
    source = "static int n; void omp_set_num_threads(int k) { n = k; } double factor() {return n;}"
    (tmp_path / "setter.c").write_text(source)
    library = open_library(tiny(tmp_path / "libtiny.so", tmp_path / "setter.c", FACTOR="factor()"))
    library.set_threads(3)
    assert call(library.routines[0], *DIAGONAL)[0] == 3


def test_each_misdeed_is_named(tmp_path):
    misdeeds = {
        "a[-1] = 0": (RuntimeError, "dgesv wrote out of bounds, before the start of A"),
        "a[*n] *= 1 + *n": (RuntimeError, "between the columns of A"),
        "a[*n * *lda + 1] = 0": (RuntimeError, "past the end of A"),
        "ipiv[*n] = 1": (RuntimeError, "past the end of IPIV"),
        "*info = -4": (ValueError, "dgesv rejected its argument 4"),
    }
    # The right side chooses among them.
    extra = "".join(f"if (b[0] == {i}) {text};" for i, text in enumerate([*misdeeds, "*b += a[2]"]))
    (gesv,) = open_library(tiny(tmp_path / "libtiny.so", EXTRA=extra)).routines
    for i, (error, message) in enumerate(misdeeds.values()):
        with pytest.raises(error, match=message):
            call(gesv, np.eye(2), np.full(2, i))
    assert np.isnan(call(gesv, np.eye(2), np.full(2, len(misdeeds)))[0])


def test_a_routine_can_be_sent_to_a_fresh_process():
    library = wheel("scipy_openblas64")
    sent = cloudpickle.dumps((library.set_threads, named(library, "solve", "gesv"), DIAGONAL))
    script = """if True:
        import pickle, sys
        set_threads, routine, args = pickle.load(sys.stdin.buffer)
        set_threads(1)
        run, finish = routine.function(*args)
        run()
        sys.exit(finish().tolist() != [1, 2])
    """
    subprocess.run([sys.executable, "-c", script], input=sent, check=True)


@pytest.mark.parametrize(
    ("source", "message"),
    [
        (None, "no such file"),
        ("", "cannot be loaded as a shared library"),
        ("void cblas_dgemm(void) {} void gsl_blas_dgemm(void) {}", "has no BLAS or LAPACK"),
        ("__attribute__((constructor)) void f(void) { __builtin_trap(); }", "ended the process"),
    ],
)
def test_a_bad_file_gets_one_line(tmp_path, source, message):
    file = tmp_path / "libbad.so"
    if source:
        compiled(file, source)
    elif source is not None:
        file.write_text("not a library\n" * 10)
    with pytest.raises(InputError, match=message) as raised:
        open_library(str(file))
    assert str(raised.value).startswith(str(file))
    assert "\n" not in str(raised.value)
