"""The symmetric, two-sided and block Lanczos processes: Golub and Meurant (1994), §4.

Unlike the paper's, they orthogonalize each new vector against all the earlier ones.
"""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from .._common.arrays import Array
from ._form import Form

#: ω_j and γ_j² (γ_jβ_j if two-sided) for each step. A zero says that the Krylov space is exhausted.
Coefficients = list[tuple[Any, Any]]
#: Ω_j and Γ_j for each step. A Γ with no rows says the same.
Blocks = list[tuple[Array, Array]]


def _without(r: Array, basis: Array, duals: Array) -> Array:
    """r less its components along the rows of `basis`. The second pass removes rounding."""
    for _ in range(2):
        r = r - (duals @ r.conj()).conj() @ basis
    return r


def lanczos(form: Form, x: Array, *, reorthogonalize: bool = True) -> tuple[Coefficients, Array]:
    """§4.1, from the unit vector x. The Lanczos vectors are returned as rows, if they were kept."""
    steps = min(form.steps, form.n) if reorthogonalize else form.steps
    basis = np.empty((steps if reorthogonalize else 0, form.n), x.dtype)
    coefficients: Coefficients = []
    previous, gamma = x, 0.0
    for j in range(steps):
        r = form.times(x) - gamma * previous
        omega = float(np.vdot(x, r).real)
        r -= omega * x
        if reorthogonalize:
            basis[j] = x
            r = _without(r, basis[: j + 1], basis[: j + 1])
        gamma = float(np.linalg.norm(r))
        if gamma <= form.negligible:
            coefficients.append((omega, 0.0))
            break
        coefficients.append((omega, gamma**2))
        previous, x = x, r / gamma
    return coefficients, basis[: len(coefficients)]


def two_sided_lanczos(
    times: Callable[[Array], Array], x: Array, y: Array, steps: int, negligible: float
) -> Iterator[tuple[Any, Any]]:
    """§4.2, from real x and y with yᵀx = 1, in the arithmetic of their entries.

    It ends early, and with no zero, at a breakdown: residuals that are orthogonal but not null.
    """
    steps = min(steps, len(x))
    right, left = np.empty((2, steps, len(x)), x.dtype)
    for j in range(steps):
        right[j], left[j] = x, y
        Ax = times(x)
        omega = y @ Ax
        # These projections include the two terms of (4.1) and (4.2).
        r = _without(Ax, right[: j + 1], left[: j + 1])
        s = _without(times(y), left[: j + 1], right[: j + 1])
        if j + 1 == len(x) or min(r @ r / (x @ x), s @ s / (y @ y)) <= negligible**2:
            yield omega, 0.0
            return
        product = s @ r
        if abs(product) <= negligible * (r @ r) ** 0.5 * (s @ s) ** 0.5:
            return
        yield omega, product
        gamma = abs(product) ** 0.5
        x, y = r / gamma, s / (product / gamma)


def block_lanczos(form: Form, starts: Array) -> tuple[Blocks, Array]:
    """§4.3, from the unit rows of `starts`. Also returns R, where startsᵀ = X₀R.

    Where a residual loses rank the block shrinks. The paper fills it up with an arbitrary vector,
    on which the result then depends.
    """
    basis = np.empty((min(len(starts) * (form.steps + 1), form.n), form.n), starts.dtype)
    size = 0

    def next_block(candidates: Array) -> Array:
        nonlocal size
        first = size
        for candidate in candidates:
            r = _without(candidate, basis[:size], basis[:size])
            length = np.linalg.norm(r)
            if length > form.negligible and size < form.n:
                basis[size] = r / length
                size += 1
        return basis[first:size]

    X = next_block(starts)
    R = X.conj() @ starts.T
    blocks: Blocks = []
    while len(X) and len(blocks) < form.steps:
        AX = form.times(X.T)
        Omega = X.conj() @ AX
        X = next_block(AX.T)
        blocks.append(((Omega + Omega.conj().T) / 2, X.conj() @ AX))
    return blocks, R
