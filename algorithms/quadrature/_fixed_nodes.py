"""Gauss-type rules with prescribed nodes."""

import numpy as np
from numpy.typing import ArrayLike

from matassay import implementation

from .._common.arrays import Array
from ._bordering import lobatto_bordered, radau_bordered
from ._golub_welsch import golub_welsch
from ._recurrence import Recurrence

_SOURCE = "Golub (1973), §7"


@implementation("fixed-node-rule", name="gauss-radau", requires={"radau"}, source=_SOURCE)
def gauss_radau(a: ArrayLike, b: ArrayLike, mu0: float, fixed: ArrayLike) -> tuple[Array, Array]:
    """The rule of len(a) points that has the node `fixed`, and the highest degree.

    The last entry of `a` is replaced so that the node becomes an eigenvalue: Golub (1973), (7.4)
    to (7.6), and Golub and Meurant (1994), (3.5). `golub_welsch` does the rest. The node is
    returned exactly as given.

    >>> gauss_radau([0, 0], [3**-0.5], 2, -1)
    (array([-1.        ,  0.33333333]), array([0.5, 1.5]))
    """
    given = Recurrence.of(a, b, mu0)
    ends = given.fixed_nodes(fixed, 1)
    return _rule(given, ends, *radau_bordered(given.a[:-1], given.b, ends[0]))


@implementation("fixed-node-rule", name="gauss-lobatto", requires={"lobatto"}, source=_SOURCE)
def gauss_lobatto(a: ArrayLike, b: ArrayLike, mu0: float, fixed: ArrayLike) -> tuple[Array, Array]:
    """The rule of len(a) points that has the two nodes in `fixed`, and the highest degree.

    The last entries of `a` and `b` are replaced so that both become eigenvalues: Golub (1973),
    (7.9) to (7.11), and Golub and Meurant (1994), (3.6). They are returned exactly as given. Raises
    `LinAlgError` if the new off-diagonal is not real.

    >>> nodes, weights = gauss_lobatto([0, 0, 0], [3**-0.5, 1], 2, [-1, 1])
    >>> 3 * weights
    array([1., 4., 1.])
    """
    given = Recurrence.of(a, b, mu0)
    ends = given.fixed_nodes(fixed, 2)
    if len(given.a) < 2:
        raise ValueError("a rule of one point cannot have two fixed nodes")
    return _rule(given, ends, *lobatto_bordered(given.a[:-1], given.b[:-1], *ends))


def _rule(given: Recurrence, ends: Array, a: Array, b: Array) -> tuple[Array, Array]:
    if not b.all():
        raise ValueError("b holds a zero, so the measure has too few points for this rule")
    nodes, shares = golub_welsch(a, b, 1.0)
    nodes[np.argmin(abs(nodes - ends[:, None]), axis=1)] = ends
    return given.rule(nodes, shares)
