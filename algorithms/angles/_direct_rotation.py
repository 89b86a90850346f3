import numpy as np
from numpy.typing import ArrayLike

from matassay import implementation

from .._common.arrays import Array
from ._bases import pair
from ._vectors import principal_vectors


@implementation(
    "direct-rotation",
    name="direct-rotation",
    claim="relative",
    source="Björck and Golub (1973), (15)",
)
def direct_rotation(A: ArrayLike, B: ArrayLike) -> Array:
    """The unitary P nearest to I that takes the range of B into that of A.

    It turns each principal vector vₖ of B to its partner uₖ, in their plane, and moves nothing
    else (Björck and Golub 1973, (15)). The paper's second vectors W of those planes are
    ill-determined at small angles, so (15) is multiplied out in terms of G = W S = U − V C:
    P = I + V(C − I)Vᴴ + G Vᴴ − V Gᴴ − G(I + C)⁻¹Gᴴ. That also lifts its condition p + q ≤ m.

    >>> direct_rotation([[3], [4]], [[1], [0]])
    array([[ 0.6, -0.8],
           [ 0.8,  0.6]])
    """
    first, second = pair(A, B)
    if first.shape[1] < second.shape[1]:
        raise ValueError("A has fewer columns than B, so its range cannot hold that of B")
    U, cosines, V = principal_vectors(first, second)
    G = U - V * cosines
    return (
        np.eye(len(U), dtype=U.dtype) + (U - V) @ V.conj().T - (V + G / (1 + cosines)) @ G.conj().T
    )
