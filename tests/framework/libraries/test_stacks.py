"""Functions that take batches."""

import numpy as np
import pytest

import matassay


def solve(A, b):
    assert A.ndim == 3
    return np.linalg.solve(A, b[..., None])[..., 0]


def shared_scale(A, b):
    return solve(A + 1e-25 * abs(A).max() * np.eye(A.shape[-1]), b)


def ragged_end(A, b):
    x = solve(A, b)
    x[8:] = 0
    return x


def structure_of_the_first(A, b):
    return solve(np.triu(A) if not np.tril(A[0], -1).any() else A, b)


def first_alone(A, b):
    return np.linalg.solve(A[0], b[0])


def only_for_one(A, b):
    (A,), (b,) = A, b
    return np.linalg.solve(A, b)[None]


def run(function, task="solve", family="covering-systems"):
    return matassay.run(task, implementations=function, batched=True, families=family, timing=False)


def test_a_sound_function_passes_in_every_layout():
    depths, layouts = set(), set()

    def watched(A, b):
        depths.add(len(A))
        layouts.add(A[0].flags.c_contiguous)
        return solve(A, b)

    assert run(watched).ok
    assert {5, 11} <= depths
    assert layouts == {True, False}


@pytest.mark.parametrize("fault", [shared_scale, ragged_end, structure_of_the_first, only_for_one])
def test_a_slice_that_its_neighbours_spoil_shows(fault):
    failures = run(fault).failures
    assert failures
    assert all("neighbours" in result.hints[0] for result in failures)
    assert "--batched" in failures[0].rerun


def test_an_answer_must_be_stacked():
    results = run(first_alone, family="hilbert")
    assert {result.cause for result in results} == {"shape"}


def test_a_neighbour_that_is_rightly_refused_costs_no_verdict():
    def verdicts(**how):
        results = matassay.run("cholesky", implementations=np.linalg.cholesky, timing=False, **how)
        return {result.case: result.verdict for result in results}

    assert verdicts(batched=True) == verdicts()


def test_a_singular_neighbour_may_be_refused_in_a_stack_though_not_alone():
    refused = []

    def wary(A, b):
        if len(A) > 1 and any((M[0, 0] == M).all() for M in A if len(M) > 1):
            refused.append(A)
            raise np.linalg.LinAlgError("singular")
        return np.stack([np.linalg.lstsq(M, y, rcond=0)[0] for M, y in zip(A, b, strict=True)])

    results = matassay.run(
        "solve", implementations=wary, batched=True, families="nearly-structured", timing=False
    )
    assert refused
    assert not [result for result in results if result.verdict == "error"]


def test_neighbours_meet_the_requirements():
    def upper(A, b):
        if any(np.tril(M, -1).any() and np.triu(M, 1).any() for M in A):
            return 0 * b
        return solve(A, b)

    options = {"batched": True, "requires": "triangular", "families": "covering-systems"}
    assert matassay.run("solve", implementations=upper, timing=False, **options).ok


def test_every_slice_of_a_users_stack_is_judged():
    rng = np.random.default_rng(0)
    A, b = rng.standard_normal((2, 3, 4, 4)), rng.standard_normal((2, 3, 4, 2))
    assert matassay.check("solve", np.linalg.solve, A, b).verdict == "pass"
    assert matassay.check("solve", np.linalg.solve, A, b[0, 0, :, 0]).verdict == "pass"

    def spoilt(A, b):
        x = np.linalg.solve(A, b)
        x[1, 2, 3, 1] *= 1 + 1e-9
        return x

    result = matassay.check("solve", spoilt, A, b)
    assert result.verdict == "fail"
    assert result.case.endswith("slice [1, 2]")
    with pytest.raises(matassay.InputError, match="do not broadcast"):
        matassay.check("solve", np.linalg.solve, A, b[:, :2])


@pytest.mark.parametrize(
    ("of_A", "of_b"),
    [
        ((4, 5, 5), (5, 2)),
        ((5, 5, 5), (5, 2)),
        ((5, 5), (3, 5, 2)),
        ((5, 5, 5), (5, 5)),
        ((2, 3, 5, 5), (3, 5, 2)),
    ],
)
def test_several_right_sides_broadcast_as_in_numpy(of_A, of_b):
    rng = np.random.default_rng(0)
    A, b = rng.standard_normal(of_A), rng.standard_normal(of_b)
    assert matassay.check("solve", np.linalg.solve, A, b).verdict == "pass"
    wrong = matassay.check("solve", lambda A, b: np.linalg.solve(A.mT, b), A, b)
    assert wrong.cause == "backward error"


def test_a_refusal_of_a_users_stack_belongs_to_the_slice_that_earns_it():
    A, b = np.stack([np.eye(2), np.zeros((2, 2)), np.eye(2)]), np.ones((3, 2))
    result = matassay.check("solve", solve, A, b)
    assert (result.verdict, result.case[-9:]) == ("inconclusive", "slice [1]")
    assert matassay.check("solve", lambda A, b: solve(0 * A, b), A[::2], b[::2]).verdict == "error"
