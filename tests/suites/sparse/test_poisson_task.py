"""The task `poisson`: its reference, and its verdicts on sound and faulty solvers."""

from fractions import Fraction

import numpy as np
import pytest
import scipy.fft
import scipy.linalg
from mpmath import mp
from verdicts import assert_caught

import matassay
from matassay import InputError
from matassay._inputs import pose_on_files
from matassay._reporting.advice import requires_advice
from matassay.algorithms.poisson import _buneman, _reduction, buneman_1
from matassay.algorithms.poisson._system import System
from matassay.suites.sparse.poisson import Poisson

BOUNDARIES = ["dirichlet", "neumann", "periodic"]
spsolve = matassay.get("poisson", "scipy-spsolve")


def line(n, boundary="dirichlet"):
    N = np.eye(n, k=1) + np.eye(n, k=-1)
    if boundary == "neumann":
        N[0, 1] = N[-1, -2] = 2
    if boundary == "periodic":
        N[0, -1] += 1
        N[-1, 0] += 1
    return N


def five_point(n, boundary="dirichlet"):
    return line(n, boundary) - 4 * np.eye(n), np.eye(n)


def assembled(A, T, shape, boundary="dirichlet", B=None):
    C = line(shape[0], boundary) if B is None else B
    if len(shape) == 3:
        C = np.kron(C, np.eye(shape[1])) + np.kron(np.eye(shape[0]), line(shape[1], boundary))
    return np.kron(np.eye(len(C)), A) + np.kron(C, T)


def test_reference_matches_the_sine_expansion():
    y = np.random.default_rng(0).standard_normal((4, 5))
    x = matassay.reference_for("poisson", *five_point(5), y)
    with mp.workdps(70):
        S, Z = (
            mp.matrix([[mp.sinpi(mp.mpf(i * k) / m) for i in range(1, m)] for k in range(1, m)])
            for m in (5, 6)
        )
        modes = S * mp.matrix(y.tolist()) * Z
        for j, i in np.ndindex(4, 5):
            modes[j, i] /= 2 * mp.cospi(mp.mpf(j + 1) / 5) + 2 * mp.cospi(mp.mpf(i + 1) / 6) - 4
        truth = np.array((S * modes * Z * 4 / 30).tolist())
        assert abs(x / truth - 1).max() < 1e-50


@pytest.mark.parametrize("boundary", BOUNDARIES)
@pytest.mark.parametrize("shape", [(5, 4), (3, 2, 4)])
def test_reference_recovers_whole_numbers(boundary, shape):
    A, T = line(4, boundary) - 2 * len(shape) * np.eye(4), np.eye(4)
    x = np.random.default_rng(1).integers(-3, 4, (2, *shape))
    x.reshape(2, -1)[:, 0] -= x.reshape(2, -1).sum(axis=1)
    x = x[0] + 1j * x[1]
    y = (assembled(A, T, shape, boundary) @ x.ravel()).reshape(shape)
    found = Poisson(A, T, y * 2.0**-900, boundary=boundary).reference(50)
    with mp.workdps(70):
        assert abs(found * mp.mpf(2) ** 900 - x).max() < 1e-50


@pytest.mark.parametrize(
    "options", [{"corner": (2, 1)}, {"B": np.diag([0.5, -1, 0, -9]) + line(4)}]
)
def test_reference_matches_mpmath_entry_by_entry(options):
    A, T, y = 1e-9 * line(3) - 3 * np.eye(3), np.diag([1, 0.5, 0.25]), np.zeros((4, 3))
    y[0, 0] = 0.1
    problem = Poisson(A, T, y, **options)
    inside = problem.inside.ravel()
    M = assembled(A, T, y.shape, B=options.get("B"))[np.ix_(inside, inside)]
    x = problem.reference(80).ravel()
    with mp.workdps(130):
        truth = mp.lu_solve(mp.matrix(M.tolist()), mp.matrix(y.ravel()[inside].tolist()))
        assert max(abs(a / b - 1) for a, b in zip(x[inside], truth, strict=True)) < 1e-80
    assert not x[~inside].any()


@pytest.mark.parametrize("boundary", BOUNDARIES)
@pytest.mark.parametrize("shape", [(6, 5), (3, 4, 5)])
def test_condition_and_residual_match_the_whole_matrix(boundary, shape):
    A, T = line(5, boundary) / 4 - (2 * len(shape) - 1.5) * np.eye(5), np.eye(5)
    M = assembled(A, T, shape, boundary)
    x = np.random.default_rng(2).standard_normal(shape)
    y = (M @ x.ravel()).reshape(shape)
    problem = Poisson(A, T, y, boundary=boundary)
    values = np.sort(abs(np.linalg.eigvals(M)))[int(boundary != "dirichlet") :]
    assert problem.condition == pytest.approx(values[-1] / values[0])
    exact = np.vectorize(Fraction, otypes=[object])
    truth = (exact(y.ravel()) - exact(M) @ exact(x.ravel())).astype(float)
    scale = 2.0**problem.system.exponent
    assert abs(problem.system.residual(x * scale, y).ravel() - truth).max() < 1e-28


def block_elimination(A, T, y):
    pivots, z = [A], [y[0]]
    for row in y[1:]:
        L = np.linalg.solve(pivots[-1].T, T.T).T
        pivots.append(A - L @ T)
        z.append(row - L @ z[-1])
    x = [np.zeros(len(A))]
    for pivot, row in zip(pivots[::-1], z[::-1], strict=True):
        x.append(np.linalg.solve(pivot, row - T @ x[-1]))
    return x[:0:-1]


def sine_matrices(A, T, y, pi=np.pi):
    q, p = y.shape
    j, i = np.arange(1, q + 1), np.arange(1, p + 1)
    S, Z = np.sin(np.outer(j, j) * pi / (q + 1)), np.sin(np.outer(i, i) * pi / (p + 1))
    values = np.add.outer(2 * np.cos(j * pi / (q + 1)), 2 * np.cos(i * pi / (p + 1))) - 4
    return S @ (S @ y @ Z / values) @ Z * 4 / ((q + 1) * (p + 1))


def transforms(A, T, y, boundary, constant=0.0):
    """The five-point problem without Dirichlet ends."""
    neumann = boundary == "neumann"
    angles = [np.pi * np.arange(n) / (n - 1 if neumann else n / 2) for n in y.shape]
    values = np.add.outer(*(2 * np.cos(angle) - 2 for angle in angles))
    values[0, 0] = np.inf
    if neumann:
        return scipy.fft.idctn(scipy.fft.dctn(y, 1) / values, 1) + constant
    return np.fft.ifft2(np.fft.fft2(y) / values).real + constant


def least_norm(A, T, y, boundary):
    M = assembled(A, T, y.shape, boundary)
    return scipy.linalg.lstsq(M, y.ravel(), cond=1e-10, lapack_driver="gelsy")[0].reshape(y.shape)


@pytest.mark.parametrize(
    ("function", "requires", "families"),
    [
        (block_elimination, ["basic"], []),
        (sine_matrices, ["model-problem"], ["five-point"]),
        (transforms, [], ["five-point-free"]),
        (lambda *args, boundary: transforms(*args, boundary, 3.0), [], ["five-point-free"]),
        (least_norm, [], ["five-point-free"]),
    ],
)
def test_sound_solvers_pass_with_margin(function, requires, families):
    results = matassay.run(
        "poisson", implementations=[function], requires=requires, families=families, timing=False
    )
    judged = [r for r in results if r.verdict != "skipped"]
    assert {r.verdict for r in judged} == {"pass"}, str(results)
    assert max(r.worst_check.ratio for r in judged) < 5


def test_a_plain_function_is_told_what_to_require():
    families = ["general-blocks", "nine-point", "separable-coefficients", "l-shape"]
    results = matassay.run(
        "poisson", implementations=[block_elimination], families=families, timing=False
    )
    assert 'requires={"basic"}' in requires_advice("poisson", list(results))


def slightly_off(A, T, y, **options):
    x = spsolve(A, T, y, **options)
    x.flat[0] += 1e-11 * abs(x).max()
    return x


def regularized(A, T, y, **options):
    return spsolve(A - 1e-9 * np.eye(len(A)), T, y, **options)


def leaks_into_the_corner(A, T, y, corner):
    x = spsolve(A, T, y, corner=corner)
    x[-1, -1] = 1e-11 * abs(x).max()
    return x


def eigenvectors_of_A_alone(A, T, y):
    lam, Q = np.linalg.eigh(A)
    mu, S = np.linalg.eigh(line(len(y)))
    return S @ (S.T @ y @ Q / (lam + np.outer(mu, (Q.T @ T @ Q).diagonal()))) @ Q.T


def one_sided_ends(A, T, y, boundary):
    return spsolve(A, T, y, B=line(len(y)) + np.diag(np.isin(np.arange(len(y)), [0, len(y) - 1])))


@pytest.mark.parametrize(
    ("function", "requires", "family"),
    [
        *[
            (slightly_off, [], family)
            for family in ("five-point", "five-point-free", "seven-point", "l-shape")
        ],
        (slightly_off, [], "separable-coefficients"),
        (regularized, [], "five-point-free"),
        (lambda *args, boundary: transforms(*args, boundary, 1e12), [], "five-point-free"),
        (lambda *args: sine_matrices(*args, pi=3.14159265359), [], "five-point"),
        (lambda A, T, y: spsolve(A, T, y.astype("f").astype("d")), [], "five-point"),
        (eigenvectors_of_A_alone, ["commuting"], "general-blocks"),
        (one_sided_ends, ["neumann"], "five-point-mixed"),
        (leaks_into_the_corner, [], "l-shape"),
        (lambda A, T, y, corner: spsolve(A, T, y), [], "l-shape"),
    ],
)
def test_faults_fail_on_quick(function, requires, family):
    assert_caught("poisson", function, requires=requires, families=[family])


def test_factors_in_natural_order_overflow(monkeypatch):
    problem = (*five_point(63), np.ones((4095, 63)))
    assert abs(buneman_1(*problem) - matassay.get("poisson", "scipy-dstn")(*problem)).max() < 1e-8
    interleaved = _reduction.factor_shifts
    monkeypatch.setattr(_reduction, "factor_shifts", lambda r: np.sort(interleaved(r))[::-1])
    with pytest.raises(np.linalg.LinAlgError, match="overflowed"):
        buneman_1(*problem)

    def unscaled(A, T, y):
        return _buneman.first_variant(_reduction.Factors.of(System(A, T, "")), "dirichlet", y)

    assert assert_caught("poisson", unscaled, families=["long-strip"]) == {"finite"}
    monkeypatch.undo()
    assert matassay.run(
        "poisson", implementations=[unscaled], families=["long-strip"], timing=False
    ).ok


@pytest.mark.parametrize(
    ("args", "options", "message"),
    [
        ((*five_point(3), np.ones((3, 4))), {}, "rows have 3 points"),
        ((np.triu(five_point(3)[0]), np.eye(3), np.ones((2, 3))), {}, "symmetric"),
        ((line(3), np.eye(3), np.ones((2, 3))), {}, "definite"),
        ((*five_point(3, "periodic"), np.ones((3, 3))), {"boundary": "periodic"}, "sum to zero"),
        ((*five_point(3), np.ones((3, 3))), {"boundary": "robin"}, "one of"),
        ((*five_point(3), np.ones((3, 3))), {"corner": (3, 1)}, "inside the grid"),
        ((*five_point(3), np.ones((3, 3))), {"B": np.ones((3, 3))}, "tridiagonal"),
        ((*five_point(3), np.ones((3, 3))), {"B": line(3), "corner": (1, 1)}, "no other"),
    ],
)
def test_bad_input_is_explained(args, options, message):
    with pytest.raises(InputError, match=message):
        Poisson(*args, **options)


def test_files(tmp_path):
    A, T = five_point(4)
    np.savez(tmp_path / "grid.npz", A=A, T=T, y=np.ones((3, 4)))
    np.save(tmp_path / "lone.npy", A)
    (case,) = pose_on_files([Poisson], [str(tmp_path / "grid.npz")], [], insist=True).cases
    assert "model-problem" in case.pose().tags()
    with pytest.raises(InputError, match="it takes A, T, y"):
        pose_on_files([Poisson], [str(tmp_path / "lone.npy")], [], insist=True)
