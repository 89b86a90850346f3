from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from matassay import implementation

from ..quadrature._bordering import shifted_pivots
from ._form import Form, Function, Interval, direction, require_inverse, spectrum_escapes
from ._processes import lanczos


@implementation(
    "bilinear-form",
    name="lanczos-solve-column",
    requires={"inverse"},
    source="Golub and Meurant (1994), end of §5",
)
def lanczos_solve_column(
    A: Any,
    u: ArrayLike,
    v: ArrayLike,
    *,
    function: Function = "inverse",
    steps: int,
    interval: Interval,
) -> Any:
    """An estimate of uᴴA⁻¹v from the Lanczos solution ‖v‖·Q J⁻¹e₁ of A x = v.

    Golub and Meurant (1994), end of §5. This is the baseline: it is conjugate gradients in another
    form, gives no bounds, and gains about half as many digits in a step as the rules do.

    >>> round(lanczos_solve_column([[2, 1], [1, 3]], [1, 0], [0, 1], steps=2, interval=(1, 4)), 12)
    -0.2
    """
    require_inverse(function)
    form = Form(A, u, v, function=function, steps=steps, interval=interval)
    (x, of_u), (y, of_v) = map(direction, form.vectors)
    coefficients, basis = lanczos(form, y)
    omega, squares = np.array(coefficients).T
    gamma = np.sqrt(squares[:-1])
    pivots = shifted_pivots(omega, gamma, 0.0)
    if not (pivots > 0).all():
        raise spectrum_escapes()
    # J = L D Lᵀ: forward from e₁, then back.
    multipliers = gamma / pivots[:-1]
    solution = np.cumprod([1, *-multipliers]) / pivots
    for j in reversed(range(len(multipliers))):
        solution[j] -= multipliers[j] * solution[j + 1]
    return form.unscaled_inverse(np.vdot(x, solution @ basis).item()) * of_u * of_v
