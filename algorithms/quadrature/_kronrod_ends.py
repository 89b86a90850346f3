"""Kronrod extensions of Radau and Lobatto rules."""

from collections.abc import Callable

import numpy as np
from numpy.linalg import LinAlgError
from numpy.typing import ArrayLike

from matassay import implementation

from .._common.arrays import Array
from ._bordering import shifted_pivots
from ._kronrod_divide_conquer import kronrod_divide_conquer
from ._recurrence import Recurrence
from ._trailing_block import leading_part, no_kronrod_rule

Extension = Callable[[Array, Array, float, int], tuple[Array, Array]]

_PAPER = "Calvetti, Golub, Gragg and Reichel (2000)"


def cholesky_measure_shift(
    a: ArrayLike, b: ArrayLike, mu0: float, end: float
) -> tuple[Array, Array, float]:
    """``a, b, mu0`` of the measure times |x − end|, one order smaller.

    `end` must lie outside the spectrum. If ±(J − end·I) = L Lᵀ, the new matrix is end·I ± LᵀL
    without its last row and column: Calvetti, Golub, Gragg and Reichel (2000, §4). Only the
    pivots are formed, and the new diagonal is a correction to the old, so that a distant end
    cancels nothing.

    >>> cholesky_measure_shift([1, 3, 5], [1, 2], 1, 0)
    (array([2., 4.]), array([1.41421356]), 1.0)
    """
    given = Recurrence.of(a, b, mu0)
    (node,) = given.fixed_nodes(end, 1)
    if len(given.a) < 2:
        raise ValueError("the recurrence must have order 2 or more")
    pivots = shifted_pivots(given.a, given.b, node)[:-1]
    if not ((pivots > 0).all() or (pivots < 0).all()):
        raise LinAlgError("the fixed node must lie outside the spectrum of the recurrence")
    diagonal = given.a[:-1] + np.diff(given.b**2 / pivots, prepend=0)
    beside = given.b[:-1] * np.sqrt(pivots[1:] / pivots[:-1])
    return (
        np.ldexp(diagonal, given.power).astype(given.dtype),
        np.ldexp(beside, given.power).astype(given.dtype),
        given.mu0 * float(np.ldexp(abs(pivots[0]), given.power)),
    )


@implementation(
    "fixed-node-kronrod", name="kronrod-radau", requires={"radau"}, source=f"{_PAPER}, §4.1"
)
def kronrod_radau(
    a: ArrayLike, b: ArrayLike, mu0: float, n: int, fixed: ArrayLike
) -> tuple[Array, Array]:
    """The 2n + 2 point extension of the Radau rule with n free nodes and the end `fixed`.

    The free nodes are those of the Kronrod rule of the measure times |x − fixed|, and the weights
    follow by (4.6) of Calvetti, Golub, Gragg and Reichel (2000). The recurrence must have order
    ⌈3n/2⌉ + 2 or more. Raises `LinAlgError` if no rule has real nodes and positive weights.

    >>> nodes, weights = kronrod_radau([0] * 4, [0.5] * 3, 1, 1, -1)
    >>> print(len(nodes), nodes[0], round(weights @ nodes**4, 14))
    4 -1.0 0.125
    """
    given = leading_part(a, b, mu0, n, 1)
    return with_ends(given, n, given.fixed_nodes(fixed, 1), kronrod_divide_conquer)


@implementation(
    "fixed-node-kronrod", name="kronrod-lobatto", requires={"lobatto"}, source=f"{_PAPER}, §4.2"
)
def kronrod_lobatto(
    a: ArrayLike, b: ArrayLike, mu0: float, n: int, fixed: ArrayLike
) -> tuple[Array, Array]:
    """The 2n + 3 point extension of the Lobatto rule with n free nodes and the two ends `fixed`.

    The free nodes are those of the Kronrod rule of the measure times the distances to both ends,
    and the weights follow by (4.16) to (4.18) of Calvetti, Golub, Gragg and Reichel (2000). The
    recurrence must have order ⌈3n/2⌉ + 3 or more. Raises `LinAlgError` if no rule has real nodes
    and positive weights.

    >>> nodes, weights = kronrod_lobatto([0] * 5, [0.5] * 4, 1, 1, [-1, 1])
    >>> print(len(nodes), round(weights @ nodes**6, 14))
    5 0.078125
    """
    given = leading_part(a, b, mu0, n, 2)
    ends = given.fixed_nodes(fixed, 2)
    if not ends[0] < given.a[0] < ends[1]:
        raise LinAlgError("the fixed nodes must enclose the spectrum of the recurrence")
    return with_ends(given, n, ends, kronrod_divide_conquer)


def with_ends(given: Recurrence, n: int, ends: Array, extend: Extension) -> tuple[Array, Array]:
    """The rule with these scaled ends, from a method for plain Kronrod rules."""
    a, b, mass = given.a, given.b, 1.0
    for end in ends:
        a, b, mass = cholesky_measure_shift(a, b, mass, end)
    nodes, shares = extend(a, b, mass, n)
    mean = given.a[0]
    distances = (nodes - ends[:, None]) * np.sign(mean - ends)[:, None]
    if not (distances > 0).all():
        raise no_kronrod_rule()
    shares = shares / distances.prod(axis=0)
    if len(ends) == 1:
        at_ends = np.array([1 - shares.sum()])
    else:
        at_ends = (abs(mean - ends) - distances @ shares)[::-1] / (ends[1] - ends[0])
    noise = len(nodes) * np.finfo(float).eps
    if (at_ends < -noise).any():
        raise no_kronrod_rule()
    if not (at_ends > noise).all():
        raise LinAlgError("the weight of an end is lost in rounding, and may not be positive")
    return given.rule(np.append(nodes, ends), np.append(shares, at_ends))
