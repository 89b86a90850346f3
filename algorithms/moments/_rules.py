"""The four rules of a recurrence, by their nodes and weights: Golub and Meurant (1994), §3.1."""

import math

import numpy as np

from .._common.arrays import Array
from ..quadrature._bordering import lobatto_bordered, radau_bordered
from ..quadrature._golub_welsch import eigenvector_rows
from ._form import Form, Rules, direction, spectrum_escapes
from ._processes import Coefficients, lanczos


def admissible_steps(form: Form, coefficients: Coefficients) -> int:
    """How many leading steps could have come from a positive measure on the form's interval.

    J − aI and bI − J must be positive definite, and γ² no larger than the Lobatto rule's.
    """
    above = below = math.inf
    previous = 0.0
    for j, (omega, product) in enumerate(coefficients):
        above, below = omega - form.a - previous / above, form.b - omega - previous / below
        if not (
            above > 0 and below > 0 and 0 <= product * (1 / above + 1 / below) <= form.b - form.a
        ):
            return j
        previous = product
    return len(coefficients)


def recurrence(form: Form, x: Array, *, reorthogonalize: bool = True) -> Coefficients:
    """The coefficients of the measure of the unit vector x, checked against the interval."""
    coefficients, _ = lanczos(form, x, reorthogonalize=reorthogonalize)
    if admissible_steps(form, coefficients) < len(coefficients):
        raise spectrum_escapes()
    return coefficients


def rules_by_nodes(form: Form, coefficients: Coefficients) -> Rules:
    """f(J)₁₁ for J and its three borderings, by Theorem 3.4."""
    omega, squares = np.array(coefficients, float).T
    gamma = np.sqrt(squares)

    def value(diagonal: Array, beside: Array, fixed: dict[int, float]) -> float:
        nodes, (heads,) = eigenvector_rows(diagonal, beside, [0])
        # A computed node is off by u‖J‖, which may be all of a small fixed one.
        for place, node in fixed.items():
            nodes[place] = node
        return float(heads**2 @ form.f(nodes))

    gauss = value(omega, gamma[:-1], {})
    if gamma[-1] == 0:
        return Rules(gauss, gauss, gauss, gauss)
    a, b = form.a, form.b
    return Rules(
        gauss,
        value(*radau_bordered(omega, gamma, a), {0: a}),
        value(*radau_bordered(omega, gamma, b), {-1: b}),
        value(*lobatto_bordered(omega, gamma[:-1], a, b), {0: a, -1: b}),
    )


def quadratic_rules(form: Form, u: Array, *, reorthogonalize: bool = True) -> Rules:
    """The four rules for uᴴf(A)u."""
    x, length = direction(u)
    rules = rules_by_nodes(form, recurrence(form, x, reorthogonalize=reorthogonalize))
    return Rules(*(value * length * length for value in rules))
