"""What a failure says of its cause, and what a function may say of its domain."""

import os

import numpy as np
import pytest

import matassay


def v_for_vh(A):
    U, s, Vh = np.linalg.svd(A, full_matrices=False)
    return U, s, Vh.conj().T


def descending(A):
    w, V = np.linalg.eigh(A)
    return w[::-1], V[:, ::-1]


def normal_equations(A, b):
    return np.linalg.solve(A.T @ A, A.T @ b)


def summary(task, function, families, **options):
    results = matassay.run(
        task, implementations=function, families=families, timing=False, **options
    )
    return " ".join(str(results).split())


@pytest.mark.parametrize(
    ("task", "function", "families", "cause"),
    [
        ("cholesky", lambda A: np.linalg.cholesky(A).T, "hilbert", "upper factor"),
        ("eigh", descending, "symmetric-gaussian", "descending order"),
        ("svd", v_for_vh, "gaussian", "returns V, and should return its adjoint"),
        ("solve", lambda A, b: np.linalg.solve(A.T, b), "gaussian", "reads A transposed"),
        (
            "solve",
            lambda A, b: np.linalg.solve(A, b).astype("f"),
            "gaussian",
            "came back in float32",
        ),
        ("inverse", lambda A: np.linalg.inv(A.astype("f")).astype("d"), "gaussian", "of float32"),
        ("sparse-solve", lambda A, b: b, "sparse-poisson", "calls it as f(A, b, rtol=..."),
    ],
)
def test_a_conventional_cause_is_named(task, function, families, cause):
    text = summary(task, function, families)
    assert "Likely cause of" in text
    assert cause in text


def test_a_weaker_claim_is_named_only_if_every_failure_keeps_it():
    assert 'keep the claim "squared"' in summary("solve", normal_equations, "hilbert")
    text = summary("solve", lambda A, b: 2 * np.linalg.solve(A, b), "hilbert,gaussian")
    assert "keep the claim" not in text
    assert "Likely cause" not in text


def test_a_function_for_one_order_meets_every_family_at_that_order():
    shapes = set()

    def inverse(A):
        shapes.add(A.shape)
        return np.linalg.inv(A)

    results = matassay.run("inverse", implementations=inverse, requires="order=9", timing=False)
    judged = [result for result in results if result.verdict.judged]
    assert results.ok
    assert shapes == {(9, 9)}
    assert len(judged) > 30
    assert matassay.case(judged[-1].case)[0][0].shape == (9, 9)


def test_cofactors_of_order_3_are_caught():
    def by_cofactors(A):
        cofactors = np.cross(A[[1, 2, 0]], A[[2, 0, 1]])
        return cofactors.T / (cofactors[0] @ A[0])

    cases = [f"inverse/covering-inverses/dense-n3-dominant-gap1e-{k}/float64" for k in (6, 8)]
    for case in cases:
        assert matassay.check("inverse", by_cofactors, *matassay.case(case)[0]).verdict == "fail"


@pytest.mark.parametrize(
    ("bound", "verdict"),
    [("rows=3", "pass"), ("columns<=1", "skipped"), ("order>=2", "pass"), ("order=3", "skipped")],
)
def test_bounds_on_the_shape(bound, verdict, monkeypatch):
    monkeypatch.setattr("matassay._core.registry.implementations", {})
    function = matassay.implementation("qr", requires=bound)(lambda A: np.linalg.qr(A))
    assert matassay.check("qr", function, np.eye(3, 2)).verdict == verdict


def test_not_implemented_is_a_skip_but_no_success(cli, tmp_path, pytester):
    source = (
        "import matassay, numpy as np\n"
        "def never(A): raise NotImplementedError('later')\n"
        "def small(A): return np.linalg.inv(A) if len(A) < 5 else never(A)\n"
        "test = matassay.tests_for('inverse', never, small, families='hilbert')\n"
    )
    (tmp_path / "mine.py").write_text(source)
    done = cli("run", "inverse", "--impl=mine.py:small", "--family=hilbert")
    assert "NotImplementedError: later" in done.text
    done = cli("run", "inverse", "--impl=mine.py:never", "--family=hilbert", status=2)
    assert "nothing was judged: not implemented" in done.stderr
    pytester.makepyfile(source)
    outcome = pytester.runpytest_inprocess("-p", "no:xdist", "-p", "no:benchmark")
    assert outcome.parseoutcomes()["failed"] == 1
    outcome.stdout.fnmatch_lines(["*no case of never was judged*"])


def test_a_crash_shows_the_last_words_of_that_call():
    def aborts(A):
        os.write(2, b"chatter\n" if len(A) < 4 else b"lu.c:266: ERROR: matrix is singular\n")
        return np.linalg.inv(A) if len(A) < 4 else os.abort()

    options = {"families": "hilbert", "timeout": 30, "timing": False}
    failure = matassay.run("inverse", implementations=aborts, **options).failures[0]
    assert failure.message.endswith("after writing: lu.c:266: ERROR: matrix is singular")


def test_a_known_entry_may_bound_the_order(monkeypatch):
    monkeypatch.setattr("matassay._core.registry.implementations", {})
    wrong = matassay.implementation("inverse", known={"order>2": "a reason"})(lambda A: 2 * A)
    assert [matassay.check("inverse", wrong, np.eye(n)).verdict for n in (2, 3)] == [
        "fail",
        "known",
    ]
