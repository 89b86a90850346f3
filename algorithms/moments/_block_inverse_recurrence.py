from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from matassay import implementation

from ._block_lanczos import block_pivots, block_recurrence
from ._form import Form, Function, Interval, require_inverse


@implementation(
    "bilinear-form",
    name="block-inverse-recurrence",
    requires={"inverse"},
    claim="quadrature",
    source="Golub and Meurant (1994), Theorem 5.4",
)
def block_inverse_recurrence(
    A: Any,
    u: ArrayLike,
    v: ArrayLike,
    *,
    function: Function = "inverse",
    steps: int,
    interval: Interval,
) -> Any:
    """The block Gauss estimate of uᴴA⁻¹v, updated at each step by products of order 2.

    Golub and Meurant (1994), Theorem 5.4, with Cᵢ = Cᵢ₋₁Dᵢ₋₁⁻¹Γᵢ₋₁ᴴ. The paper has the last two
    factors the other way round, and that converges to a wrong value.

    >>> A = [[2, 1, 0], [1, 2, 1], [0, 1, 2]]
    >>> round(block_inverse_recurrence(A, [1, 0, 0], [0, 0, 1], steps=2, interval=(0.5, 4)), 12)
    0.25
    """
    require_inverse(function)
    form = Form(A, u, v, function=function, steps=steps, interval=interval)
    blocks, R = block_recurrence(form)
    C = np.eye(len(R))
    B = np.zeros_like(C)
    for D, (_, Gamma) in zip(block_pivots(blocks, 0.0), blocks, strict=True):
        quotient = np.linalg.solve(D, C.conj().T).conj().T
        B = B + quotient @ C.conj().T
        C = quotient @ Gamma.conj().T
    return (R[:, 0].conj() @ form.unscaled_inverse(B) @ R[:, 1]).item()
