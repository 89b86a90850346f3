"""Bounds and estimates of uᴴf(A)v from a few products with A, after Golub and Meurant (1994).

The form is an integral of f against a measure on the spectrum of Hermitian A. The Lanczos process
gives that measure's recurrence, and so its Gauss, Radau and Lobatto rules.

A may be dense, sparse or a `LinearOperator`. The keywords are shared:

function
    ``"inverse"``, ``"exp"``, ``"log"``, ``"sqrt"``, or a function of an array of nodes. The rules
    are bounds if each of its derivatives keeps one sign on the interval.
steps
    The number of Lanczos steps. Gauss has that many nodes; Radau and Lobatto have one more.
interval
    ``(a, b)``, which must enclose the spectrum. It is widened by rounding, so the extreme
    eigenvalues will do. An end inside the spectrum voids the bounds, and raises `ValueError` only
    once the process has found it out.
"""

from ._block_inverse_recurrence import block_inverse_recurrence
from ._block_lanczos import (
    block_lanczos_gauss,
    block_lanczos_lobatto,
    block_lanczos_radau,
    block_lanczos_rules,
)
from ._closed_form import inverse_entry_closed_form, inverse_entry_rules
from ._form import Rules
from ._inverse_recurrence import inverse_entry_recurrence
from ._lanczos_bounds import lanczos_gauss, lanczos_lobatto, lanczos_radau, lanczos_rules
from ._nonsym_lanczos import (
    nonsym_inverse_recurrence,
    nonsym_lanczos_gauss,
    nonsym_lanczos_lobatto,
    nonsym_lanczos_radau,
)
from ._polarization import polarization_bounds
from ._solve_column import lanczos_solve_column

__all__ = [
    "Rules",
    "block_inverse_recurrence",
    "block_lanczos_gauss",
    "block_lanczos_lobatto",
    "block_lanczos_radau",
    "block_lanczos_rules",
    "inverse_entry_closed_form",
    "inverse_entry_recurrence",
    "inverse_entry_rules",
    "lanczos_gauss",
    "lanczos_lobatto",
    "lanczos_radau",
    "lanczos_rules",
    "lanczos_solve_column",
    "nonsym_inverse_recurrence",
    "nonsym_lanczos_gauss",
    "nonsym_lanczos_lobatto",
    "nonsym_lanczos_radau",
    "polarization_bounds",
]
