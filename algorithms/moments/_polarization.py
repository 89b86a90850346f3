from typing import Any

from numpy.typing import ArrayLike

from matassay import implementation

from ._form import Form, Function, Interval, direction, ordered
from ._rules import quadratic_rules


@implementation(
    "bilinear-form",
    name="polarization-bounds",
    requires={"real"},
    claim="quadrature",
    source="Golub and Meurant (1994), §3.3 and §5",
)
def polarization_bounds(
    A: Any,
    u: ArrayLike,
    v: ArrayLike,
    *,
    function: Function = "inverse",
    steps: int,
    interval: Interval,
) -> Interval:
    """Lower and upper bounds on uᵀf(A)v for real A, from three symmetric Lanczos runs.

    Golub and Meurant (1994), end of §3.3: twice the form is that of u + v, less those of u and of
    v, and each of those has Radau bounds. u and v are first scaled to unit length, lest the longer
    swamp the other.

    >>> bounds = polarization_bounds([[2, 1], [1, 2]], [1, 0], [0, 1], steps=1, interval=(0.5, 4))
    >>> [round(x, 4) for x in bounds]
    [-0.5417, -0.25]
    """
    form = Form(A, u, v, function=function, steps=steps, interval=interval)
    form.require_real()
    (x, of_u), (y, of_v) = map(direction, form.vectors)
    runs = [quadratic_rules(form, start) for start in (x + y, x, y)]
    both, first, second = (ordered(rules.radau_a, rules.radau_b) for rules in runs)
    lower, upper = both[0] - first[1] - second[1], both[1] - first[0] - second[0]
    return lower / 2 * of_u * of_v, upper / 2 * of_u * of_v
