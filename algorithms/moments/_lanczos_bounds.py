"""Bounds on uᴴf(A)u from the symmetric Lanczos process."""

from typing import Any

from numpy.typing import ArrayLike

from matassay import implementation

from ._form import Form, Function, Interval, Rules, ordered
from ._rules import quadratic_rules

_SOURCE = "Golub and Meurant (1994), §3.1 and §4.1"


def lanczos_rules(
    A: Any,
    u: ArrayLike,
    *,
    function: Function = "inverse",
    steps: int,
    interval: Interval,
    reorthogonalize: bool = True,
) -> Rules:
    """The Gauss, Radau and Lobatto values of uᴴf(A)u, after `steps` products with A.

    Golub and Meurant (1994), Theorems 3.1 to 3.4. For the inverse,
    gauss ≤ radau_b ≤ uᴴA⁻¹u ≤ radau_a ≤ lobatto. For exp the Radau values change places, and for
    log and sqrt the whole order is reversed. The bounds hold up to rounding.

    ``reorthogonalize=False`` is the paper's process, in O(n) memory. Its bounds hold too, but close
    more slowly once a Ritz value has converged.

    >>> A = [[2, -1, 0], [-1, 2, -1], [0, -1, 2]]
    >>> [round(x, 4) for x in lanczos_rules(A, [1, 0, 0], steps=2, interval=(0.5, 4))]
    [0.6667, 0.7742, 0.7083, 0.8056]
    """
    form = Form(A, u, function=function, steps=steps, interval=interval)
    return quadratic_rules(form, form.vectors[0], reorthogonalize=reorthogonalize)


@implementation("quadratic-form-bounds", name="lanczos-gauss", source=_SOURCE)
def lanczos_gauss(A: Any, u: ArrayLike, **options: Any) -> Interval:
    """Lower and upper bounds on uᴴf(A)u, one of them the Gauss rule.

    Golub and Meurant (1994), Theorem 3.1. That rule bounds one side only, so the other is the Radau
    rule that lies beyond the form. The keywords are those of `lanczos_rules`.

    >>> [round(x, 4) for x in lanczos_gauss([[2, 1], [1, 2]], [1, 0], steps=1, interval=(0.5, 4))]
    [0.5, 0.875]
    """
    rules = lanczos_rules(A, u, **options)
    beyond = max(rules.radau_a, rules.radau_b, key=lambda value: abs(value - rules.gauss))
    return ordered(rules.gauss, beyond)


@implementation("quadratic-form-bounds", name="lanczos-radau", source=_SOURCE)
def lanczos_radau(A: Any, u: ArrayLike, **options: Any) -> Interval:
    """Lower and upper bounds on uᴴf(A)u: the Radau rules at the two ends of the interval.

    Golub and Meurant (1994), Theorem 3.2. No bracket from the same products and interval can be
    narrower. The keywords are those of `lanczos_rules`.

    >>> [round(x, 4) for x in lanczos_radau([[2, 1], [1, 2]], [1, 0], steps=1, interval=(0.5, 4))]
    [0.5833, 0.875]
    """
    rules = lanczos_rules(A, u, **options)
    return ordered(rules.radau_a, rules.radau_b)


@implementation("quadratic-form-bounds", name="lanczos-lobatto", source=_SOURCE)
def lanczos_lobatto(A: Any, u: ArrayLike, **options: Any) -> Interval:
    """Lower and upper bounds on uᴴf(A)u, one of them the Lobatto rule.

    Golub and Meurant (1994), Theorem 3.3. The other is the Gauss rule, which has the same degree.
    The keywords are those of `lanczos_rules`.

    >>> [round(x, 4) for x in lanczos_lobatto([[2, 1], [1, 2]], [1, 0], steps=1, interval=(0.5, 4))]
    [0.5, 1.25]
    """
    rules = lanczos_rules(A, u, **options)
    return ordered(rules.gauss, rules.lobatto)
