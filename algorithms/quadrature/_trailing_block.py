"""What the Kronrod methods share, and the weights of a Kronrod matrix's trailing block."""

from operator import index

import numpy as np
from numpy.linalg import LinAlgError
from numpy.typing import ArrayLike

from .._common.arrays import Array
from ._golub_welsch import eigenvector_rows
from ._recurrence import Recurrence

#: Stands for a difference of zero, which is multiplied in and divided out again.
_COINCIDENT = 2.0**-200


def no_kronrod_rule() -> LinAlgError:
    return LinAlgError("this measure has no Kronrod rule with real nodes and positive weights")


def leading_part(a: ArrayLike, b: ArrayLike, mu0: float, n: int, ends: int = 0) -> Recurrence:
    """As much of a recurrence as the extension of n free nodes and `ends` fixed ones needs."""
    if index(n) < 1:
        raise ValueError(f"n must be positive, not {n}")
    order, available = (3 * n + 1) // 2 + 1 + ends, len(Recurrence.of(a, b, mu0).a)
    if available < order:
        raise ValueError(f"n = {n} needs a recurrence of order {order}, not {available}")
    part = Recurrence.of(np.asarray(a)[:order], np.asarray(b)[: order - 1], mu0)
    if not part.b.all():
        raise ValueError("b holds a zero, so the measure has too few points for this rule")
    return part


def trailing_block_weights(a: ArrayLike, b: ArrayLike, n: int) -> Array:
    """The Gauss weights, of sum 1, of the trailing block of order n of the Kronrod matrix.

    That block has the n Gauss nodes for its eigenvalues, and only its upper half is known. The
    rule of that half integrates the Lagrange polynomials of the nodes exactly, which gives the
    weights: Calvetti, Golub, Gragg and Reichel (2000), (2.4). For odd n one more diagonal entry
    comes first, from (2.7) to (2.9). A real and positive Kronrod rule exists just when all these
    weights are positive.

    >>> trailing_block_weights([0, 0, 0, 0], [0.5, 0.5, 0.5], 2)
    array([0.5, 0.5])
    """
    given = leading_part(a, b, 1.0, n)
    nodes, _ = eigenvector_rows(given.a[:n], given.b[: n - 1], [])
    return weights_at(nodes, given.a, given.b).astype(given.dtype)


def weights_at(nodes: Array, a: Array, b: Array) -> Array:
    """Those weights, given the Gauss nodes of a scaled recurrence."""
    n, half = len(nodes), len(nodes) // 2
    if not np.diff(nodes).all():
        raise LinAlgError("two Gauss nodes coincide to working precision")
    diagonal, beside = a[n + 1 : n + 1 + half], b[n + 1 : n + 1 + half]
    if n % 2:
        corner = a[:n].sum() - 2 * diagonal.sum()
        if half:
            points, (first,) = eigenvector_rows(diagonal, beside[:-1], [0])
            values, powers = products(points[:, None] - nodes)
            norm, power = products(np.tile(beside, 2)[None])
            corner -= first**2 @ np.ldexp(values / norm, powers - power)
        diagonal = np.append(diagonal, corner)
    if not abs(diagonal[-1]) < 1e100:
        raise no_kronrod_rule()
    points, (first,) = eigenvector_rows(diagonal, beside[: len(diagonal) - 1], [0])
    offsets = points[:, None] - nodes
    offsets[offsets == 0] = _COINCIDENT
    values, powers = products(offsets)
    slopes, slope_powers = products(nodes[:, None] - nodes + np.eye(n))
    return first**2 @ np.ldexp(values[:, None] / offsets / slopes, powers[:, None] - slope_powers)


def products(factors: Array) -> tuple[Array, Array]:
    """The product of each row as ``mantissa, exponent``, which cannot overflow."""
    mantissas, exponents = np.frexp(factors)
    product, power = np.ones(len(factors)), exponents.sum(axis=1)
    for start in range(0, factors.shape[1], 512):
        product, carried = np.frexp(product * mantissas[:, start : start + 512].prod(axis=1))
        power += carried
    return product, power
