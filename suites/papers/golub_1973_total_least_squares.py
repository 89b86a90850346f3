"""What Golub (1973, §6) says of total least squares. He prints no example, so these are ours."""

from collections.abc import Iterator

import numpy as np

from matassay._papers import Paper, Printed
from matassay.algorithms.total_least_squares import tls_weighted_svd

paper = Paper("Golub (1973)")


@paper.figure("g73-tls-no-solution", "§6, where Aᵀb = 0 and σ_min(A) < ‖b‖")
def no_solution() -> Iterator[Printed]:
    fit = tls_weighted_svd([[1, 0], [0, 2], [0, 0]], [0, 0, 3])
    yield Printed("solutions found", 0, int(fit.x is not None))


@paper.figure(
    "g73-tls-perturbation",
    "§6, the formula for [E δ]",
    "It lacks a factor Q and should read −[A b] Q v vᵀ Q⁻¹. As printed, it does not satisfy (6.1).",
)
def perturbation() -> Iterator[Printed]:
    data, q = np.array([[1.0, 0, 1], [0, 1, 2], [1, 1, 2], [1, 2, 4]]), np.array([1.0, 2, 3])
    fit = tls_weighted_svd(data[:, :2], data[:, 2], column_weights=q)
    assert fit.x is not None
    z = np.append(fit.x, -1)
    v = z / q / np.linalg.norm(z / q)
    as_printed, ours = (
        np.linalg.norm((data + change) @ z)
        for change in (-np.outer(data @ v, v / q), fit.correction)
    )
    yield Printed("‖(A + E) x − b − δ‖", as_printed, ours, atol=1e-14, correct=0)
