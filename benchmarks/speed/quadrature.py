"""Gauss–Legendre rules by Golub–Welsch, beside SciPy's routine and its full eigenvectors."""

from collections.abc import Iterator
from functools import partial

from ._measure import Comparison, peak_bytes, seconds, speedup

TITLE = "Gauss rules"


def comparisons() -> Iterator[Comparison]:
    from scipy.linalg import eigh_tridiagonal
    from scipy.special import roots_legendre

    from matassay.algorithms.quadrature import classical_recurrence, golub_welsch

    a, b, mu0 = classical_recurrence("legendre", 2000)
    rule = partial(golub_welsch, a, b, mu0)
    ours, special, dense = seconds(
        rule, partial(roots_legendre, 2000), partial(eigh_tridiagonal, a, b), rounds=9
    )
    yield speedup("`golub-welsch`, n = 2000, against `roots_legendre`", ours, special)
    yield speedup("`golub-welsch`, n = 2000, against `eigh_tridiagonal`", ours, dense)
    small, large = (
        peak_bytes(partial(golub_welsch, *classical_recurrence("legendre", n)))
        for n in (1000, 10_000)
    )
    what = "memory of `golub-welsch` for ten times the nodes"
    measured = f"{large / small:.3g}× ({large / 10_000:.0f} bytes a node)"
    yield Comparison(what, measured)
