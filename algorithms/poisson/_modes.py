"""Bases in which both blocks are diagonal, and the solver of §2 that works in any of them."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np
import scipy.linalg
from numpy.linalg import LinAlgError

from .._common.arrays import Array, unit_roundoff
from ._bands import Bands
from ._system import System

_MOST_SWEEPS = 8


@dataclass(frozen=True)
class Modes:
    """Between `analyse` and `synthesise`, A acts as the numbers `lam` and T as `omega`."""

    lam: Array
    omega: Array
    #: Both act along the last axis, and return new arrays.
    analyse: Callable[[Array], Array]
    synthesise: Callable[[Array], Array]


def decompose(system: System, modes: Modes, y: Array, across: Bands | None = None) -> Array:
    """Transform y, solve the tridiagonal system (2.8) of each mode, and transform back."""
    across = across or Bands.neighbours(len(y), system.boundary, y.dtype)
    lam, omega, null = modes.lam.ravel(), modes.omega.ravel(), None
    if system.singular:
        null = np.arange(len(lam)) == abs(lam + 2 * omega).argmin()
        lam = np.where(null, -2 * omega, lam)
    transformed = np.ascontiguousarray(modes.analyse(y)).reshape(len(y), -1)
    across.solve(lam, omega, transformed, null)
    return modes.synthesise(transformed.reshape(y.shape))


def commuting_modes(system: System) -> Modes:
    """The common eigenvectors (2.3) of A and T."""
    d, A, T = _symmetrized(system)
    sizes = [abs(M).sum(axis=1).max() or 1 for M in (A, T)]
    A, T = A / sizes[0], T / sizes[1]
    u = unit_roundoff(A)
    if abs(A @ T - T @ A).max() > 20 * len(A) * u:
        raise ValueError("A and T must commute")
    # Either block alone may repeat an eigenvalue that the other splits.
    Q = np.linalg.eigh(A + T / math.e)[1]
    pair = np.array([Q.T @ A @ Q, Q.T @ T @ Q])
    _separate(pair, Q, 4 * math.sqrt(len(A)) * u)
    return _in_basis(pair[0].diagonal() * sizes[0], pair[1].diagonal() * sizes[1], Q, d)


def _separate(pair: Array, Q: Array, tolerance: float) -> None:
    """Rotate apart the eigenvectors that a chance tie in the blocks' combination has mixed."""
    for _ in range(_MOST_SWEEPS):
        mixed = np.argwhere(np.triu(abs(pair).max(axis=0), 1) > tolerance)
        if not len(mixed):
            return
        for i, j in mixed:
            gaps, twice = pair[:, i, i] - pair[:, j, j], 2 * pair[:, i, j]
            # The angle that leaves the least in both off-diagonal entries together.
            angle = math.atan2(2 * gaps @ twice, gaps @ gaps - twice @ twice) / 4
            c, s = math.cos(angle), math.sin(angle)
            for M in (pair, pair.swapaxes(1, 2), Q):
                M[..., i], M[..., j] = c * M[..., i] + s * M[..., j], c * M[..., j] - s * M[..., i]


def pencil_modes(system: System) -> Modes:
    """The eigenvectors (2.9) of the pencil of A and a definite T."""
    d, A, T = _symmetrized(system)
    sign = np.sign(T[0, 0])
    try:
        lam, V = scipy.linalg.eigh(A, sign * T)
    except LinAlgError:
        raise LinAlgError("T must be definite") from None
    return _in_basis(lam, np.full_like(lam, sign), V, d)


def _symmetrized(system: System) -> tuple[Array, Array, Array]:
    d = np.sqrt(system.weights())
    similarity = d[:, None] / d
    return d, system.A * similarity, system.T * similarity


def _in_basis(lam: Array, omega: Array, V: Array, d: Array) -> Modes:
    left, right = V * d[:, None], V.T / d
    return Modes(lam, omega, lambda y: y @ left, lambda x: x @ right)


def fourier_modes(system: System) -> Modes | None:
    """Sines, cosines or both, if each block is one three-point stencil with the system's ends."""
    line = Bands.neighbours(len(system.A), system.boundary, system.A.dtype).rows
    values, analyse, synthesise = fourier_basis(len(system.A), system.boundary, -1)
    spectra = []
    for M in (system.A, system.T):
        rows = Bands.of(M).rows
        centre, side = rows[1, 0], rows[2, 0] / (line[2, 0] or 1)
        if (rows[1] != centre).any() or (rows[::2] != side * line[::2]).any():
            return None
        spectra.append((centre + side * values).astype(M.dtype))
    return Modes(spectra[0], spectra[1], analyse, synthesise)


def fourier_basis(
    n: int, boundary: str, axis: int
) -> tuple[Array, Callable[[Array], Array], Callable[[Array], Array]]:
    """The eigenvalues of the sum of neighbours on a line, and the transforms to and from them."""
    from scipy import fft

    def hartley(y: Array) -> Array:
        spectrum = fft.fft(y, axis=axis, norm="ortho")
        return spectrum.real - spectrum.imag

    k = np.arange(n)
    if boundary == "dirichlet":
        sine = partial(fft.dst, type=1, axis=axis, norm="ortho")
        return 2 * np.cos(np.pi * (k + 1) / (n + 1)), sine, sine
    if boundary == "periodic" or n == 1:
        return 2 * np.cos(2 * np.pi * np.minimum(k, n - k) / n), hartley, hartley
    cosine, inverse = (partial(f, type=1, axis=axis) for f in (fft.dct, fft.idct))
    return 2 * np.cos(np.pi * k / (n - 1)), cosine, inverse
