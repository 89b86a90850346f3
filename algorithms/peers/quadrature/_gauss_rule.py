"""Peers for `gauss-rule`.

The routines for classical weights take an order and exponents, not a recurrence. They require the
weight as a property, read the exponents off the first row, and have their weights scaled to mu0.
"""

from collections.abc import Callable
from functools import partial

import numpy as np
import scipy.linalg

from matassay import Known
from matassay.algorithms._common.arrays import Array
from matassay.algorithms._common.known import HALF_THE_DIGITS, loses
from matassay.algorithms.quadrature import classical_recurrence

from .._lapack import peer

Rule = tuple[Array, Array]


def from_eigenvectors(a: Array, b: Array, mu0: float, *, lapack_driver: str = "auto") -> Rule:
    nodes, vectors = scipy.linalg.eigh_tridiagonal(a, b, lapack_driver=lapack_driver)
    return nodes, mu0 * vectors[0] ** 2


peer("gauss-rule", "scipy-eigh-tridiagonal", "scipy.linalg.eigh_tridiagonal")(from_eigenvectors)
peer("gauss-rule", "scipy-stev", "LAPACK stev")(partial(from_eigenvectors, lapack_driver="stev"))


def _exponents(weight: str, a: Array, b: Array) -> list[float]:
    """From the mean a₀ and the variance b₀², rounded to the decimals that those can vouch for."""
    mean, exponents = float(a[0]), []
    if weight == "laguerre":
        exponents = [mean - 1]
    elif weight == "jacobi":
        total = (1 - mean) * (1 + mean) / float(b[0]) ** 2 - 1
        exponents = [total * (1 - mean) / 2 - 1, total * (1 + mean) / 2 - 1]
    return [round(x, np.finfo(a.dtype).precision * 2 // 3) for x in exponents]


def _classical(weight: str, routine: Callable[..., Rule], a: Array, b: Array, mu0: float) -> Rule:
    a, b = (np.asarray(part) * 1.0 for part in (a, b))
    if not len(b):
        raise ValueError("a single entry tells no weight from another")
    exponents = _exponents(weight, a, b)
    expected = np.concatenate(classical_recurrence(weight, len(a), *exponents)[:2])
    tolerance = 16 * np.finfo(a.dtype).eps * abs(expected).max()
    if abs(np.concatenate([a, abs(b)]) - expected).max() > tolerance:
        raise ValueError(f"this is not the recurrence of a {weight} weight")
    nodes, weights = routine(len(a), *exponents)
    return nodes, weights / weights.sum() * mu0


def _special(weight: str, name: str, a: Array, b: Array, mu0: float) -> Rule:
    import scipy.special

    return _classical(weight, getattr(scipy.special, name), a, b, mu0)


_NEAR_ZERO = {
    "singular-end": loses(
        "it divides by the polynomial of degree n − 1, which nearly vanishes at the last node",
        HALF_THE_DIGITS,
        "weights",
        "partial sums",
        "transform",
    )
}
_OVERFLOW = dict.fromkeys(
    ["vanishing-weights", "classical-weight,order>300"],
    Known("the Laguerre polynomial overflows at the largest nodes", checks="finite"),
)

for weight, name, known in (
    ("legendre", "legendre", {}),
    ("chebyshev-t", "chebyt", {}),
    ("chebyshev-u", "chebyu", {}),
    ("jacobi", "jacobi", _NEAR_ZERO),
    ("laguerre", "genlaguerre", _OVERFLOW),
    ("hermite", "hermite", {}),
):
    source = f"scipy.special.roots_{name}"
    peer("gauss-rule", f"scipy-roots-{name}", source, requires={weight}, known=known)(
        partial(_special, weight, f"roots_{name}")
    )


@peer("gauss-rule", "numpy-leggauss", "numpy.polynomial.legendre.leggauss", requires={"legendre"})
def leggauss(a: Array, b: Array, mu0: float) -> Rule:
    return _classical("legendre", np.polynomial.legendre.leggauss, a, b, mu0)
