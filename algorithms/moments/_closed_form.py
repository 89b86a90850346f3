"""Formulas for the first Lanczos step on the inverse."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from matassay import implementation

from ._form import (
    Form,
    Function,
    Interval,
    Rules,
    direction,
    ordered,
    require_inverse,
    spectrum_escapes,
)


def _first_step(form: Form, gauss: float, omega: float, t: float) -> Rules:
    """The rules for ω₁ = `omega` and γ₁β₁ = t."""
    a, b = form.a, form.b
    radau = [(omega - z + t / z) / (omega * (omega - z) + t) for z in (a, b)]
    return Rules(*map(form.unscaled_inverse, (gauss, *radau, (a + b - omega) / (a * b))))


def inverse_entry_rules(A: Any, i: int, j: int | None = None, *, interval: Interval) -> Rules:
    """Closed forms for (A⁻¹)ᵢᵢ or, given j ≠ i, for (A⁻¹)ᵢᵢ + (A⁻¹)ᵢⱼ. A is real.

    Golub and Meurant (1994), Theorem 5.1: for the diagonal entry `gauss`, which has two nodes, and
    `radau_b` are lower bounds, and the others upper bounds. Theorem 5.2 gives the Radau values for
    the sum; its Gauss value, of one node, and Lobatto value are added here. They are estimates. The
    paper takes them for bounds if tᵢ ≥ 0, but the measure may be signed even then.

    >>> [round(x, 4) for x in inverse_entry_rules([[2, 1], [1, 2]], 0, interval=(0.5, 4))]
    [0.6667, 0.875, 0.5833, 1.25]
    """
    n = np.shape(A)[0]
    if i == j or not all(0 <= index < n for index in (i, j or 0)):
        raise ValueError(f"i and j must be different indices from 0 to {n - 1}")
    form = Form(A, np.eye(1, n, i)[0], function="inverse", steps=1, interval=interval)
    form.require_real()
    column = form.times(form.vectors[0])
    diagonal, rest = float(column[i]), np.where(np.arange(n) == i, 0, column)
    s_squared = float(rest @ rest)
    if not form.a < diagonal < form.b:
        raise spectrum_escapes()
    if j is None:
        triple = float(rest @ form.times(rest))
        gauss = triple / (diagonal * triple - s_squared**2) if triple else 1 / diagonal
        return _first_step(form, gauss, diagonal, s_squared)
    omega = diagonal + float(column[j])
    t = s_squared + float(rest @ form.times(np.eye(1, n, j)[0]) - column[j] * omega)
    if omega == 0:
        raise np.linalg.LinAlgError("there is no Gauss rule: its node aᵢᵢ + aᵢⱼ is zero")
    return _first_step(form, 1 / omega, omega, t)


@implementation(
    "quadratic-form-bounds",
    name="inverse-entry-closed-form",
    requires={"inverse", "one-step"},
    source="Golub and Meurant (1994), Theorem 5.1",
)
def inverse_entry_closed_form(
    A: Any, u: ArrayLike, *, function: Function = "inverse", steps: int = 1, interval: Interval
) -> Interval:
    """Radau bounds on uᴴA⁻¹u from one product with A.

    Golub and Meurant (1994), Theorem 5.1, for any u: the Rayleigh quotient stands for aᵢᵢ, and the
    length of its residual for sᵢ. `inverse_entry_rules` has the theorem's other formulas.

    >>> bounds = inverse_entry_closed_form([[2, 1], [1, 2]], [1, 0], interval=(0.5, 4))
    >>> [round(x, 4) for x in bounds]
    [0.5833, 0.875]
    """
    require_inverse(function)
    if steps != 1:
        raise ValueError(f"the closed forms are those of one step, not of {steps}")
    form = Form(A, u, function=function, steps=1, interval=interval)
    x, length = direction(form.vectors[0])
    Ax = form.times(x)
    omega = float(np.vdot(x, Ax).real)
    if not form.a < omega < form.b:
        raise spectrum_escapes()
    rules = _first_step(form, 1 / omega, omega, float(np.linalg.norm(Ax - omega * x)) ** 2)
    return ordered(rules.radau_b * length * length, rules.radau_a * length * length)
