"""Estimates of Wᴴf(A)W from the block Lanczos process."""

from typing import Any

import numpy as np
import scipy.linalg
from numpy.typing import ArrayLike

from matassay import implementation

from .._common.arrays import Array, matrix
from ._form import Form, Function, Interval, Rules, direction, spectrum_escapes
from ._processes import Blocks, block_lanczos

_DECLARED: dict[str, Any] = {
    "claim": "quadrature",
    "source": "Golub and Meurant (1994), §3.3 and §4.3",
}


def block_recurrence(form: Form) -> tuple[Blocks, Array]:
    """The blocks for the form's vectors W, in double precision, and R with W = X₀R."""
    starts, lengths = zip(*map(direction, form.vectors), strict=True)
    blocks, R = block_lanczos(form, np.array(starts))
    double = np.result_type(R, float)
    return [(Omega.astype(double), Gamma.astype(double)) for Omega, Gamma in blocks], R * np.array(
        lengths
    )


def block_pivots(blocks: Blocks, shift: float, sign: int = 1) -> list[Array]:
    """The pivots of sign·(J − shift·I), which must be positive definite."""
    pivots, update = [], np.zeros(1)
    for Omega, Gamma in blocks:
        pivots.append(sign * (Omega - shift * np.eye(len(Omega))) - update)
        try:
            half = np.linalg.solve(np.linalg.cholesky(pivots[-1]), Gamma.conj().T)
        except np.linalg.LinAlgError:
            raise spectrum_escapes() from None
        update = half.conj().T @ half
    return pivots


def _value(form: Form, blocks: Blocks, R: Array) -> Array:
    """Rᴴ times the leading block of f(J) times R, by Theorem 3.7. The last Γ is not used."""
    J = scipy.linalg.block_diag(*(Omega for Omega, _ in blocks)).astype(R.dtype)
    start = 0
    for Omega, Gamma in blocks[:-1]:
        end = start + len(Omega)
        J[end : end + len(Gamma), start:end] = Gamma
        start = end
    nodes, vectors = np.linalg.eigh(J, UPLO="L")
    heads = R.conj().T @ vectors[: len(R)]
    return (heads * form.f(nodes)) @ heads.conj().T


def _rules(form: Form, blocks: Blocks, R: Array, names: tuple[str, ...]) -> list[Array]:
    """The named rules only, since each costs an eigendecomposition."""
    a, b = form.a, form.b
    above, below = block_pivots(blocks, a)[-1], block_pivots(blocks, b, -1)[-1]
    Omega, Gamma = blocks[-1]

    def bordered(name: str) -> Blocks:
        if name == "gauss" or not len(Gamma):
            return blocks
        if name == "lobatto":
            # Diagonalizing both pivots splits the paper's equations into scalar ones, and spares
            # inverting a pivot that is nearly singular.
            shares, V = scipy.linalg.eigh(above, above + below)
            shares = shares.clip(0, 1)
            border = np.sqrt((b - a) * shares * (1 - shares))[:, None] * np.linalg.inv(V)
            return [*blocks[:-1], (Omega, border), (np.diag(b - (b - a) * shares), border[:0])]
        node, pivot = (a, above) if name == "radau_a" else (b, -below)
        corner = node * np.eye(len(Gamma)) + Gamma @ np.linalg.solve(pivot, Gamma.conj().T)
        return [*blocks, (corner, Gamma[:0])]

    return [_value(form, bordered(name), R) for name in names]


def block_lanczos_rules(
    A: Any, W: ArrayLike, *, function: Function = "inverse", steps: int, interval: Interval
) -> Rules:
    """The block Gauss, Radau and Lobatto values of the matrix Wᴴf(A)W.

    Golub and Meurant (1994), §3.3 and §4.3. W may have any number of columns, orthonormal or not.
    Where a residual loses rank the block shrinks; the paper fills it up with an arbitrary vector.
    Entries off the diagonal are estimates, not bounds. Between distant points of a sparse matrix
    they are exactly zero for the first steps, so that standing still does not show convergence.

    >>> rules = block_lanczos_rules(np.eye(5) + 1, np.eye(5, 2), steps=2, interval=(1, 6))
    >>> (6 * rules.gauss).round(12)
    array([[ 5., -1.],
           [-1.,  5.]])
    """
    form = Form(A, *matrix(W).T, function=function, steps=steps, interval=interval)
    return Rules(*_rules(form, *block_recurrence(form), Rules._fields))


def _estimate(
    names: tuple[str, ...],
    A: Any,
    u: ArrayLike,
    v: ArrayLike,
    *,
    function: Function = "inverse",
    steps: int,
    interval: Interval,
) -> Any:
    """The mean of the named rules for uᴴf(A)v."""
    form = Form(A, u, v, function=function, steps=steps, interval=interval)
    # The diagonal entries may overflow where the wanted one does not.
    with np.errstate(over="ignore", invalid="ignore"):
        values = _rules(form, *block_recurrence(form), names)
    return sum(value[0, 1].item() / len(names) for value in values)


@implementation("bilinear-form", name="block-lanczos-gauss", **_DECLARED)
def block_lanczos_gauss(A: Any, u: ArrayLike, v: ArrayLike, **options: Any) -> Any:
    """An estimate of uᴴf(A)v by the block Gauss rule of Golub and Meurant (1994), (3.9).

    See `block_lanczos_rules`, whose keywords it takes.

    >>> round(block_lanczos_gauss([[2, 1], [1, 3]], [1, 0], [0, 1], steps=1, interval=(1, 4)), 12)
    -0.2
    """
    return _estimate(("gauss",), A, u, v, **options)


@implementation("bilinear-form", name="block-lanczos-radau", **_DECLARED)
def block_lanczos_radau(A: Any, u: ArrayLike, v: ArrayLike, **options: Any) -> Any:
    """As `block_lanczos_gauss`, by the mean of the two Radau rules of Golub and Meurant (1994).

    >>> round(block_lanczos_radau([[2, 1], [1, 3]], [1, 0], [0, 1], steps=1, interval=(1, 4)), 12)
    -0.2
    """
    return _estimate(("radau_a", "radau_b"), A, u, v, **options)


@implementation("bilinear-form", name="block-lanczos-lobatto", **_DECLARED)
def block_lanczos_lobatto(A: Any, u: ArrayLike, v: ArrayLike, **options: Any) -> Any:
    """As `block_lanczos_gauss`, by the Lobatto rule of Golub and Meurant (1994).

    >>> round(block_lanczos_lobatto([[2, 1], [1, 3]], [1, 0], [0, 1], steps=1, interval=(1, 4)), 12)
    -0.2
    """
    return _estimate(("lobatto",), A, u, v, **options)
