"""De Boor and Golub (1978), on rebuilding a Jacobi matrix from spectral data."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.linalg import LinAlgError

from matassay._papers import Paper, Printed
from matassay.algorithms.inverse_eigen import wendroff_backward
from matassay.algorithms.inverse_eigen._data import last_weights
from matassay.algorithms.inverse_eigen._stieltjes import stieltjes

from ..arithmetic import Array

paper = Paper("de Boor and Golub (1978)")

_UNIVAC_BITS = 27
_TABLE_1 = {
    25: [4e-7, 2e-7, 2e-7, 6e-8],
    50: [9e-7, 1e-7, 4e-7, 2e-7],
    100: [2e-6, 7e-7, 8e-7, 2e-7],
    200: [3e-6, 9e-7, 1e-6, 3e-7],
}


class _Univac(np.ndarray):
    """An array whose every operation rounds to 27 bits, each addition of a sum included."""

    def __array_ufunc__(self, ufunc: Any, method: str, *inputs: Any, **options: Any) -> Any:
        plain = [np.asarray(value) for value in inputs]
        if method == "reduce" and ufunc is np.add:
            total = 0.0
            for term in plain[0].tolist():
                fraction, power = math.frexp(total + term)
                total = math.ldexp(round(fraction * 2**_UNIVAC_BITS), power - _UNIVAC_BITS)
            return _rounded(total)
        result = getattr(ufunc, method)(*plain, **options)
        return _rounded(result) if result.dtype.kind == "f" else result


def _rounded(values: Any) -> Array:
    fractions, powers = np.frexp(values)
    rounded = np.ldexp(np.rint(fractions * 2**_UNIVAC_BITS), powers - _UNIVAC_BITS)
    return np.asarray(rounded).view(_Univac)


def _second_difference_spectrum(n: int) -> Array:
    """Ascending. The paper's formula gives the same values in descending order."""
    return 2 * np.cos(np.arange(n, 0, -1) * np.pi / (n + 1)) - 2


@paper.figure(
    "dbg-table1-i",
    "Table 1 (i)",
    "Logarithms of the largest and the mean error on the diagonal, then beside it. The UNIVAC is "
    "imitated by rounding to the nearest 27 bits, so they can agree only to a factor of 3.",
)
def second_differences() -> Iterator[Printed]:
    for n, printed in _TABLE_1.items():
        lam, mu = (_rounded(_second_difference_spectrum(order)) for order in (n, n - 1))
        a, b = map(np.asarray, stieltjes(lam, last_weights(lam, mu)))
        errors = [f(abs(error)) for error in (a + 2, b - 1) for f in (np.max, np.mean)]
        label = f"log₁₀ of the errors, n = {n}"
        yield Printed(label, np.log10(printed), np.log10(errors), atol=math.log10(3))


paper.unrebuildable(
    "dbg-table1-ii",
    "Table 1 (ii)",
    "As printed the matrix has a zero off-diagonal entry. With bᵢ = 1 − i/n instead, μ₁ − λ₁ is "
    "7e-25 at n = 20, so no floating-point data determine it. The matrix that was run is unknown.",
)
paper.unrebuildable(
    "dbg-reflected-family",
    "§4, after Table 1",
    "For the printed matrix μ₁ − λ₁ is 0.14 at n = 20, not 2e-7, and no weight is near zero. The "
    "algorithm does fail on it at n = 30, but because its recurrence is unstable: an orthogonal "
    "reduction of the same nodes and weights is accurate.",
)


@paper.figure(
    "dbg-wendroff-unstable",
    "§2",
    "The paper reports instability with no figures. These are for matrix (i), in double precision.",
)
def wendroff() -> Iterator[Printed]:
    def error(n: int) -> float:
        try:
            a, _ = wendroff_backward(*map(_second_difference_spectrum, (n, n - 1)))
        except LinAlgError:
            return math.inf
        return float(abs(a + 2).max())

    yield Printed("over half the digits are lost at n = 20", True, error(20) > 1e-8)
    yield Printed("all are lost at n = 30", True, error(30) > 0.1)
