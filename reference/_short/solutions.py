"""Solutions of linear systems and least squares problems of full rank."""

from collections.abc import Iterator

import numpy as np

from matassay._core.errors import Unconfirmed

from .._common.balls import Array
from .doubled import (
    DEEPEST,
    EPS,
    TOLERANCE,
    Doubled,
    defect,
    depths,
    exponents,
    inverse_norm,
    lengths,
    norm,
    product,
    shifted,
)

#: Ever better solutions, each with a bound on the error of every column.
Approximations = Iterator[tuple[Doubled, Array]]


def solution(A: Array, b: Array) -> Array:
    """A⁺b, each column confirmed in norm."""
    (m, n), B = A.shape, b.reshape(len(b), -1)
    of_A, of_B = exponents(A), exponents(B, 0)
    refine = _square if m == n else _tall if m > n else _wide
    # The floor under every bound would hide that a solution is exactly zero.
    is_zero = ~B.any(axis=0)
    for x, error in refine(shifted(A, -of_A), shifted(B, -of_B)):
        if (is_zero | (error < TOLERANCE * lengths(x.high))).all():
            return x.packed(of_B - of_A).reshape(n, *b.shape[1:])
    raise Unconfirmed("the refinement did not converge")


def _square(A: Array, B: Array) -> Approximations:
    """The error is A⁻¹r."""
    X = np.linalg.inv(A)
    bound, x = inverse_norm(A, X), Doubled.of(X @ B)
    for depth in depths():
        (r, _), in_r = defect([B], A, x, depth)
        yield x, bound * (lengths(r) + in_r)
        x = x.plus(X @ r)


def _tall(A: Array, B: Array) -> Approximations:
    """The error is (AᴴA)⁻¹Aᴴr. As A X is nearly orthonormal, that is at most 2‖X‖‖XᴴAᴴr‖."""
    Q, R = np.linalg.qr(A)
    X = np.linalg.inv(R)
    bound, x = inverse_norm(A, X), Doubled.of(X @ (Q.conj().T @ B))
    for depth in depths():
        r, in_r = defect([B], A, x, depth)
        (gradient, _), in_gradient = product(A.conj().T, r, depth)
        step = X.conj().T @ gradient
        in_step = norm(X) * (in_gradient + (len(X) + 4) * EPS * lengths(gradient))
        yield x, bound * (in_r + 1.5 * (lengths(step) + in_step))
        x = x.plus(X @ step)


def _wide(A: Array, B: Array) -> Approximations:
    """Steps Aᴴy keep x in the row space, so its error is A⁺r, apart from their rounding."""
    rows = A.conj().T
    X = np.linalg.inv(np.linalg.qr(rows, mode="r"))
    bound, r, stray = inverse_norm(rows, X), B, np.zeros(B.shape[1])
    x = Doubled.of(np.zeros((len(rows), B.shape[1])))
    for depth in depths():
        x, in_step = defect(x, rows, -X @ (X.conj().T @ r), DEEPEST)
        (r, _), in_r = defect([B], A, x, depth)
        stray += in_step
        yield x, stray + bound * (lengths(r) + in_r)
