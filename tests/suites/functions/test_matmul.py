"""The task `matmul`: sound kernels pass, faulty ones fail, and the failure says why."""

from fractions import Fraction

import ml_dtypes
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from verdicts import assert_keeps_claims
from zoo import everyday, kernels

import matassay
from matassay.suites.functions import _products

BF16 = ml_dtypes.bfloat16
TYPES = [np.float64, np.float32, np.complex128, np.complex64, np.float16, BF16]


def wide(M):
    return M.astype(np.result_type(M.dtype, np.float32) if M.itemsize > 2 else "f")


def sound(A, B):
    return (wide(A) @ wide(B)).astype(A.dtype)


def cut(M, bits, way=np.rint):
    mantissas, exponents = np.frexp(M)
    return np.ldexp(way(mantissas * 2.0**bits), exponents - bits)


def tf32(A, B):
    return cut(A, 11, np.trunc) @ cut(B, 11, np.trunc)


def narrow(A, B):
    C = np.zeros((len(A), B.shape[1]), A.dtype)
    for k in range(0, len(B), 16):
        C = (wide(C) + wide(A[:, k : k + 16]) @ wide(B[k : k + 16])).astype(A.dtype)
    return C


def three_m(A, B):
    P, Q = A.real @ B.real, A.imag @ B.imag
    return P - Q + 1j * ((A.real + A.imag) @ (B.real + B.imag) - P - Q)


def last_rows(A, B):
    C = sound(A, B)
    C[128:] *= 1.25
    return C


def ragged(A, B):
    k = len(B) // 32 * 32 or len(B)
    return sound(A[:, :k], B[:k])


def tensor_core(A, B):
    """It flushes subnormal numbers, and truncates each sum of eight products."""

    def flushed(M):
        return np.where(abs(M.astype(float)) < ml_dtypes.finfo(A.dtype).tiny, 0, M.astype(float))

    left, right, C = flushed(A), flushed(B), np.zeros((len(A), B.shape[1]))
    for k in range(0, len(B), 8):
        C = cut(C + left[:, k : k + 8] @ right[k : k + 8], 24, np.trunc)
    return flushed(C.astype(A.dtype))


def run(function, dtype, **options):
    return matassay.run("matmul", implementations=function, dtypes=dtype, timing=False, **options)


def test_the_peers_keep_their_claims():
    assert_keeps_claims("matmul", dtypes="float64,int32")


@pytest.mark.parametrize("dtype", ["float32", "float16", "bfloat16"])
def test_truncating_and_flushing_are_allowed(dtype):
    assert run(tensor_core, dtype).ok


def test_sound_kernels_pass_in_any_order():
    assert run(list(kernels.SOUND.values())[:8:3], "bfloat16").ok


@pytest.mark.parametrize(
    ("kernel", "dtype", "cause", "claim"),
    [
        (tf32, "float32", "operands are rounded to 11 bits, as in TF32", "tf32"),
        (narrow, "bfloat16", "sums are kept in bfloat16", "narrow-accumulator"),
        (three_m, "complex64", "", "normwise"),
        (last_rows, "float16", "wrong only in the last rows, past 128", None),
        (ragged, "bfloat16", "the last terms of each sum are lost", None),
        (lambda A, B: 0 * sound(A, B), "bfloat16", "the answer is all zeros", None),
    ],
)
def test_a_failure_says_what_the_kernel_does(kernel, dtype, cause, claim):
    results = run(kernel, dtype)
    text = " ".join(str(results).split())
    assert results.failures
    assert cause in text
    assert f'keep the claim "{claim}"' in text if claim else "keep the claim" not in text
    assert not claim or run(kernel, dtype, claim=claim).ok


@pytest.mark.parametrize("name", sorted(kernels.FAULTY.keys() - {"f16_denormals_are_zero"}))
def test_a_faulty_kernel_fails_on_its_witness(name):
    """The one that is left out flushes subnormal operands, which the task allows."""
    result = matassay.check("matmul", kernels.FAULTY[name][0], *kernels.WITNESS[name]())
    assert (result.verdict, result.dtype) == ("fail", kernels.FAULTY[name][1])


@pytest.mark.parametrize("name", everyday.FAULTY)
def test_a_faulty_everyday_routine_fails_on_its_witness(name):
    task, function, _ = everyday.FAULTY[name]
    assert matassay.check(task, function, *everyday.WITNESS[name]()).verdict.broken


@given(st.sampled_from(TYPES), st.integers(0, 99), st.tuples(*[st.integers(1, 20)] * 3))
def test_one_entry_that_is_off_fails(dtype, seed, lengths):
    (m, k, n), rng = lengths, np.random.default_rng(seed)
    A, B = (rng.uniform(1, 2, shape).astype(dtype) for shape in ((m, k), (k, n)))
    assert matassay.check("matmul", sound, A, B).verdict == "pass"
    C, info = sound(A, B).astype(complex), ml_dtypes.finfo(dtype)
    C[rng.integers(m), rng.integers(n)] *= 1 + float(info.eps) * (
        3 if info.bits == 16 else 6 * k + 9
    )
    assert matassay.check("matmul", lambda A, B: C, A, B).verdict == "fail"


@pytest.mark.parametrize("cheap", [0, 1e9])
def test_the_product_in_extra_precision(cheap, monkeypatch):
    monkeypatch.setattr(_products, "_CHEAP", cheap)
    rng = np.random.default_rng(0)
    A = np.ldexp(rng.standard_normal((3, 500)), rng.integers(-400, 400, (3, 1)))
    B = np.ldexp(rng.standard_normal((500, 2)), rng.integers(-400, 400, 2))
    product, C = _products.Product(A, B), A @ B
    errors, reference = product.unscaled(product.error(C)), matassay.reference_for("matmul", A, B)
    for i, j in np.ndindex(C.shape):
        exact = sum(Fraction(a) * Fraction(b) for a, b in zip(A[i], B[:, j], strict=True))
        scale = abs(A[i]) @ abs(B[:, j]) * 2.0**-53
        assert abs(Fraction(errors[i, j]) - (Fraction(C[i, j]) - exact)) < 1e-3 * scale
        assert float(reference[i, j]) == float(exact)


def test_overflow_is_excused_only_where_the_product_overflows():
    A = np.full((2, 4), 200, np.float16)
    assert matassay.check("matmul", sound, A, A.T).verdict == "inconclusive"
    assert matassay.check("matmul", lambda A, B: wide(A) @ wide(B), A, A.T).verdict == "pass"
    B = np.float16([[200], [200], [-200], [-200]])
    assert matassay.check("matmul", lambda A, B: np.full((2, 1), np.inf), A, B).verdict == "fail"


def test_zeros_never_pass_for_a_narrow_accumulator():
    A = np.random.default_rng(0).standard_normal((8, 2000)).astype(BF16)
    zeros = lambda A, B: np.zeros((8, 1))  # noqa: E731
    B = np.ones((2000, 1), BF16)
    assert matassay.check("matmul", zeros, A, B, claim="narrow-accumulator").verdict != "pass"


def test_a_stack_of_a_users_own_in_its_type_and_layout():
    A, B = np.ones((3, 5, 4), BF16).mT, np.ones((5, 2), BF16)

    def kernel(A, B):
        assert (A.dtype, B.dtype, A.shape) == (BF16, BF16, (3, 4, 5))
        assert not A.flags.c_contiguous
        return sound(A, B)

    assert matassay.assert_accurate("matmul", kernel, A, B).dtype == "bfloat16"


@pytest.mark.parametrize("dtype", ["float16", "bfloat16"])
def test_other_tasks_say_why_they_refuse_16_bits(dtype, cli):
    assert "8 or 11 bits" in cli("run", "solve", f"--dtype={dtype}", status=2).stderr
    with pytest.raises(matassay.InputError, match="8 or 11 bits"):
        matassay.check("inverse", np.linalg.inv, np.eye(2).astype(dtype))


def test_a_hunt_and_an_export_in_bfloat16(cli, tmp_path):
    (tmp_path / "k.py").write_text(
        "def products(A, B): return (A[:, :, None] * B).astype('f').sum(axis=1)"
    )
    cli("hunt", "matmul", "--impl=k.py:products", "--dtype=bfloat16", "--budget=9", status=1)
    written = {"__file__": str(tmp_path / "test.py")}
    exec((tmp_path / "test_hunted_matmul.py").read_text(), written)
    with pytest.raises(AssertionError, match="input/bfloat16"):
        written["test_products"]()
    shown = cli("export", "matmul/gaussian-factors/n5/bfloat16", "-o", "out").stdout
    assert (
        cli(*shown.split("matassay ")[-1].split(), "--json=out.json").rows[0]["dtype"] == "bfloat16"
    )


@pytest.mark.parametrize(("typed", "advice"), [("matmull", "'matmul'"), ("fft", "matassay list")])
def test_an_unknown_task_gets_only_a_near_suggestion(typed, advice):
    with pytest.raises(matassay.InputError, match=advice):
        matassay.run(typed)
