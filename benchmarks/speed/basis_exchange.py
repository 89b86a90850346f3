"""The cost of a Bartels–Golub exchange from order 100 to 1000, beside a new factorization."""

from collections.abc import Iterator
from functools import partial

from ._measure import Comparison, seconds

TITLE = "Exchanging a column of a basis"

_ORDERS = (100, 200, 400, 700, 1000)
_REFACTORINGS = 10


def comparisons() -> Iterator[Comparison]:
    import numpy as np
    from scipy.linalg import lu_factor

    from matassay.algorithms.simplex import UpdatedLU

    def cycle(basis, positions, columns):
        for position, column in zip(positions, columns, strict=True):
            basis.replace(position, column)

    def refactor(A):
        for _ in range(_REFACTORINGS):
            lu_factor(A, check_finite=False)

    rng, costs = np.random.default_rng(0), []
    for m in _ORDERS:
        # A whole cycle: m updates as the product lengthens, and the factorization that ends it.
        A, columns = rng.standard_normal((m, m)), rng.standard_normal((m + 1, m))
        updates = partial(cycle, UpdatedLU(A), rng.integers(m, size=m + 1).tolist(), columns)
        ours, theirs = seconds(updates, partial(refactor, A), rounds=3)
        costs.append(ours / (m + 1))
        gain = theirs / _REFACTORINGS / costs[-1]
        measured = f"{costs[-1] / m**2 * 1e9:.2g} ns × m², {gain:.3g}× faster than `lu_factor`"
        yield Comparison(f"`bartels-golub`, one exchange at m = {m}", measured)
    power = np.polyfit(np.log(_ORDERS), np.log(costs), 1)[0]
    what = "power of m in the cost of an exchange, m = 100 to 1000"
    yield Comparison(what, f"{power:.2f}")
