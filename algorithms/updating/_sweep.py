"""One pass over a lower triangular factor, in the order of its memory.

Every method combines each column l in turn with a running vector w, by a step (a, b, c, d):
l ← a·l + b·w and w ← c·w + d·l. In the `cheap` form, the first of those uses the new w. The
columns are taken in blocks, so that a factor in C order can be crossed along its rows.
"""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from .._common.arrays import Array
from .._common.kernel import Kernel, kernel

#: A multiple of four.
_BLOCK = 64

#: ``corner(C, w, steps)`` does a diagonal block. It may choose the steps as it goes.
Corner = Callable[[Array, Array, Array], None]


def sweep(
    F: Array, w: Array, steps: Array, corner: Corner, *, cheap: bool, backward: bool = False
) -> None:
    """Apply ``steps[j]`` to each column j of F, in place."""
    starts = range(0, len(F), _BLOCK)
    by_rows = not F.flags.f_contiguous
    for start in reversed(starts) if backward else starts:
        block = slice(start, min(start + _BLOCK, len(F)))
        if by_rows and start and not backward:
            _left_of_block(F, w, steps, start, block.stop, cheap, backward)
        corner(F[block, block], w[block], steps[block])
        if by_rows and start and backward:
            _left_of_block(F, w, steps, start, block.stop, cheap, backward)
        if not by_rows and block.stop < len(F):
            _below_block(F.T, w, steps, start, block.stop, cheap, backward)


def sweep_choosing(F: Array, w: Array, choose: Any, alpha: float, *, cheap: bool) -> None:
    """Sweep forward, while ``choose(C, w, steps, alpha, cheap)`` finds the steps and the next α."""

    def corner(C: Array, part: Array, steps: Array) -> None:
        nonlocal alpha
        alpha = choose(C, part, steps, alpha, cheap)

    sweep(F, w, np.empty((len(F), 4), F.dtype), corner, cheap=cheap)


def sweep_given(
    F: Array, w: Array, steps: tuple[Any, ...], *, cheap: bool = False, backward: bool = False
) -> None:
    """Sweep with known vectors (a, b, c, d). A diagonal entry is only multiplied by its a."""
    table = np.column_stack(np.broadcast_arrays(*steps)).astype(F.dtype)
    sweep(
        F, w, table, lambda *block: _given(*block, cheap, backward), cheap=cheap, backward=backward
    )


# Fused products save a third of the operations. Nothing is reordered.
@partial(Kernel, fastmath={"contract"})
def _combined(x: Any, w: Any, step: tuple[Any, ...], cheap: bool) -> tuple[Any, Any]:
    a, b, c, d = step
    new = c * w + d * x
    return a * x + b * (new if cheap else w), new


@kernel
def _step(steps: Array, j: int) -> tuple[Any, ...]:
    return steps[j, 0], steps[j, 1], steps[j, 2], steps[j, 3]


@kernel
def step_in_corner(C: Array, w: Array, steps: Array, j: int, cheap: bool) -> None:
    """Step j, below the diagonal."""
    step = _step(steps, j)
    for i in range(j + 1, len(C)):
        C[i, j], w[i] = _combined(C[i, j], w[i], step, cheap)


@kernel
def _given(C: Array, w: Array, steps: Array, cheap: bool, backward: bool) -> None:
    for k in range(len(C)):
        j = len(C) - 1 - k if backward else k
        C[j, j], w[j] = steps[j, 0] * C[j, j], steps[j, 3] * C[j, j]
        step_in_corner(C, w, steps, j, cheap)


@kernel
def _below_block(
    columns: Array, w: Array, steps: Array, start: int, stop: int, cheap: bool, backward: bool
) -> None:
    # Memory sets the pace, and it serves four columns together faster than one by one.
    tail, ahead = w[stop:], -1 if backward else 1
    for k in range(0, stop - start, 4):
        j = stop - 1 - k if backward else start + k
        l0, s0 = columns[j, stop:], _step(steps, j)
        l1, s1 = columns[j + ahead, stop:], _step(steps, j + ahead)
        l2, s2 = columns[j + 2 * ahead, stop:], _step(steps, j + 2 * ahead)
        l3, s3 = columns[j + 3 * ahead, stop:], _step(steps, j + 3 * ahead)
        for i in range(len(tail)):
            l0[i], x = _combined(l0[i], tail[i], s0, cheap)
            l1[i], x = _combined(l1[i], x, s1, cheap)
            l2[i], x = _combined(l2[i], x, s2, cheap)
            l3[i], tail[i] = _combined(l3[i], x, s3, cheap)


@kernel
def _left_of_block(
    F: Array, w: Array, steps: Array, start: int, stop: int, cheap: bool, backward: bool
) -> None:
    # Along a row each step waits for the last, so four rows go together.
    grouped = stop - (stop - start) % 4
    for i in range(start, grouped, 4):
        r0, r1, r2, r3 = F[i], F[i + 1], F[i + 2], F[i + 3]
        w0, w1, w2, w3 = w[i], w[i + 1], w[i + 2], w[i + 3]
        for k in range(start):
            j = np.uintp(start - 1 - k if backward else k)
            step = _step(steps, j)
            r0[j], w0 = _combined(r0[j], w0, step, cheap)
            r1[j], w1 = _combined(r1[j], w1, step, cheap)
            r2[j], w2 = _combined(r2[j], w2, step, cheap)
            r3[j], w3 = _combined(r3[j], w3, step, cheap)
        w[i], w[i + 1], w[i + 2], w[i + 3] = w0, w1, w2, w3
    for i in range(grouped, stop):
        for k in range(start):
            n = start - 1 - k if backward else k
            F[i, n], w[i] = _combined(F[i, n], w[i], _step(steps, n), cheap)
