"""Golub and Kahan (1965), which prints one example and no computed results."""

from collections.abc import Iterator

import numpy as np

from matassay._papers import Paper, Printed
from matassay.algorithms.svd import sturm_singular_values

from ..families.golub_reinsch import minus_ones

paper = Paper("Golub and Kahan (1965)")


@paper.figure(
    "golub-kahan-triangular",
    "§1",
    "The claims are in words, so 1 stands for true. T is unit upper triangular with −1 above "
    "the diagonal, and v = (1, 1/2, 1/4, ...). The order, 30, and the bound of 100 are ours.",
)
def triangular() -> Iterator[Printed]:
    T, v = minus_ones(30, 30), 0.5 ** np.arange(30)
    yield Printed("each entry of 2²⁹ T v", np.ones(30), 2**29 * (T @ v))
    bound = np.linalg.norm(T @ v) / np.linalg.norm(v)
    yield Printed("σ₃₀(T) ≤ ‖T v‖/‖v‖", 1, int(sturm_singular_values(T)[-1] <= bound))
    s = sturm_singular_values(abs(T))
    yield Printed("with +1 for −1, κ < 100", 1, int(s[0] < 100 * s[-1]))
