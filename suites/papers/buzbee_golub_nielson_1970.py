"""The claims of Buzbee, Golub and Nielson (1970), who print formulas and no numbers."""

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from matassay._papers import Paper, Printed
from matassay.algorithms.poisson import buneman_1, buneman_2, corf, facr
from matassay.algorithms.poisson._modes import commuting_modes
from matassay.algorithms.poisson._odd_even import reduced_spectrum
from matassay.algorithms.poisson._system import System

from ..arithmetic import Array
from ..block_system import neighbours

paper = Paper("Buzbee, Golub and Nielson (1970)")


def _stencil(n: int, centre: float, side: float, ends: str = "dirichlet") -> Array:
    return centre * np.eye(n) + side * neighbours(n, ends).toarray()


def _five_point_eigenvalues(p: int, ends: str = "dirichlet") -> Array:
    return np.sort(commuting_modes(System(_stencil(p, -4, 1, ends), np.eye(p), ends)).lam)


def _digits(method: Callable[..., Array], n: int, divisor: float = 1) -> float:
    """The correct digits, from 0 to 16, of a rough solution on the n × n five-point grid."""
    j, i = np.ogrid[1 : n + 1, 1 : n + 1]
    x = ((3 * i**2 + 5 * j**2 + 7 * i * j) % 17 - 8) / divisor
    A = _stencil(n, -4, 1)
    y = x @ A + neighbours(n, "dirichlet") @ x
    error = abs(method(A, np.eye(n), y) - x).max() / abs(x).max()
    return float(abs(np.log10(np.clip(error, 1e-16, 1))))


def _predicted_digits(n: int, reductions: int) -> float:
    """What §10 leaves of float64 after dividing by the condition number of A⁽ʳ⁾."""
    z = np.arccosh(-_five_point_eigenvalues(n) / 2)
    return float(max(0, 53 * np.log(2) - 2**reductions * np.ptp(z)) / np.log(10))


@paper.figure(
    "bgn-corf-vs-buneman",
    "§10 and §13, correct digits on n × n grids",
    "The printed values evaluate the paper's estimate 2ʳ(z_max − z_min) of the loss in CORF. "
    "Stability is read as a loss of no more than log₁₀ κ digits.",
)
def corf_against_buneman() -> Iterator[Printed]:
    sides = [7, 15, 31, 63, 127, 255]
    for n in sides:
        predicted = _predicted_digits(n, n.bit_length() - 1)
        yield Printed(f"CORF, n = {n}", predicted, _digits(corf, n), atol=3)
    for variant, method in enumerate([buneman_1, buneman_2], 1):
        for n in sides:
            loss = float(-2 * np.log10(np.tan(np.pi / (2 * n + 2))))
            yield Printed(f"Buneman {variant}, n = {n}", 16, _digits(method, n), atol=loss)


@paper.figure(
    "bgn-facr-levels",
    "§10, last paragraph: correct digits of FACR(l) at n = 127",
    "The printed values evaluate the paper's estimate of the loss in l reductions.",
)
def facr_levels() -> Iterator[Printed]:
    for levels in range(6):
        digits = _digits(partial(facr, levels=levels), 127, divisor=3)
        yield Printed(f"l = {levels}", _predicted_digits(127, levels), digits, atol=3)


@paper.figure("bgn-bounds", "(13.6) and (13.7), at p = 63 for r = 1 to 5")
def bounds() -> Iterator[Printed]:
    lam = _five_point_eigenvalues(63)
    theta = np.arccosh(-lam / 2)
    reduced = np.array([reduced_spectrum(lam, np.ones(63), r)[0] for r in range(6)])
    S = 1 / np.cumprod(reduced[:-1], axis=0)
    of_S, of_AS = np.exp(-(2 ** np.arange(1, 6) - 1) * theta.min()), 2 * np.exp(theta.max())
    printed = [0.952107, 0.863093, 0.709253, 0.478948, 0.218405]
    yield Printed("bound on ‖S⁽ʳ⁾‖", printed, of_S, atol=1e-6)
    yield Printed("bound on ‖A⁽ʳ⁾S⁽ʳ⁾‖", 11.6519, of_AS, atol=1e-4)
    yield Printed("levels that keep the first", 5, (abs(S).max(axis=1) < of_S).sum())
    yield Printed(
        "levels that keep the second", 5, (abs(S * reduced[1:]).max(axis=1) < of_AS).sum()
    )


@paper.figure(
    "bgn-theta-claim",
    "§13, before (13.6)",
    "The text has θᵢ > 1 for every i. Only θᵢ > 0 holds, and the bounds need no more.",
)
def least_theta() -> Iterator[Printed]:
    least = np.arccosh(-_five_point_eigenvalues(63) / 2).min()
    yield Printed("least θᵢ at p = 63", 1, least, atol=1e-9, correct=0.049077532)


@paper.figure(
    "bgn-neumann-singular-factor",
    "§5, after (5.6)",
    "The eigenvalues are printed with the sign of A reversed. The singular factor is the last.",
)
def singular_factor() -> Iterator[Printed]:
    shifts = 2 * np.cos(np.arange(1, 17) * np.pi / 8)
    least = abs(np.add.outer(shifts, _five_point_eigenvalues(9, "neumann"))).min(axis=1)
    yield Printed("its j, for k = 3", 8, np.flatnonzero(least < 1e-12).squeeze() + 1, correct=16)


@paper.figure("bgn-nine-point-eigenvalues", "§8, the nine-point formula at n = 8")
def nine_point_eigenvalues() -> Iterator[Printed]:
    modes = commuting_modes(System(_stencil(7, -20, 4), _stencil(7, 4, 1), "dirichlet"))
    order, cosines = np.argsort(-modes.lam), np.cos(np.arange(1, 8) * np.pi / 8)
    yield Printed("of A", -20 + 8 * cosines, modes.lam[order], atol=1e-13)
    yield Printed("of T", 4 + 2 * cosines, modes.omega[order], atol=1e-13)
