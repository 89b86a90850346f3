"""The zeros of ω(λ) = 1 + Σ zᵢ²/(dᵢ − λ)."""

import math

import numpy as np
from numpy.linalg import LinAlgError

from .._common.arrays import Array
from .._common.kernel import kernel, summing_kernel
from ._rank_one import EPS

_MOST_STEPS = 200


def secular_roots(d: Array, z: Array) -> tuple[Array, Array]:
    """``origins, offsets``: each zero as the nearer of the poles beside it, plus an offset.

    A step replaces the sums over the poles to the left and to the right by one pole each, with
    the same value and slope. Bisection takes over where that leaves the bracket.
    """
    origins, offsets = np.empty_like(d), np.empty_like(d)
    if not _find_all(d, z * z, float(z @ z), origins, offsets, np.empty_like(d)):
        raise LinAlgError("the search for a zero of the secular equation did not converge")
    return origins, offsets


@kernel
def _find_all(
    d: Array, weights: Array, total: float, origins: Array, offsets: Array, poles: Array
) -> bool:
    n = len(d)
    for j in range(n):
        last = j == n - 1
        width = total if last else d[j + 1] - d[j]
        origin, low, high, x = j, 0.0, width, width if last else width / 2
        for i in range(n):
            poles[i] = d[i] - d[j]
        for step in range(_MOST_STEPS):
            left, left_slope = _sums(poles[: j + 1], weights[: j + 1], x)
            right, right_slope = _sums(poles[j + 1 :], weights[j + 1 :], x)
            omega = 1 + left + right
            if step == 0 and omega < 0 and not last:
                origin, high, x = j + 1, 0.0, -x
                for i in range(n):
                    poles[i] = d[i] - d[j + 1]
            low, high = (x, high) if omega < 0 else (low, x)
            if abs(omega) <= EPS * (1 - left + right) or high - low <= 2 * EPS * abs(x):
                break
            below, above = poles[j] - x, 0.0 if last else poles[j + 1] - x
            rest = omega - left_slope * below - right_slope * above
            of_left, of_right = left_slope * below * below, right_slope * above * above
            if last:
                better = of_left / rest
            elif origin == j:
                better = _between(rest, of_left, of_right, width)
            else:
                better = -_between(-rest, of_right, of_left, width)
            if abs(better - x) <= 2 * EPS * abs(x):
                break
            x = better if low < better < high else (low + high) / 2
        else:
            return False
        origins[j], offsets[j] = d[origin], x
    return True


@summing_kernel
def _sums(poles: Array, weights: Array, x: float) -> tuple[float, float]:
    """Σ wᵢ/(pᵢ − x) and its derivative."""
    value, slope = 0.0, 0.0
    for i in range(len(poles)):
        inverse = 1 / (poles[i] - x)
        term = weights[i] * inverse
        value += term
        slope += term * inverse
    return value, slope


@kernel
def _between(constant: float, near: float, far: float, width: float) -> float:
    """The zero of constant − near/y + far/(width − y) in (0, width), free of cancellation."""
    middle = constant * width + near + far
    root = math.sqrt((constant * width - near + far) ** 2 + 4 * near * far)
    return 2 * near * width / (middle + root) if middle > 0 else (middle - root) / (2 * constant)
