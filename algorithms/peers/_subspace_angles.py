"""The peer for `subspace-angles`."""

import scipy.linalg

from .._common.arrays import Array
from ._lapack import peer


# A wrapper, so that the routine itself, when a user names it, is judged without this excuse.
@peer(
    "subspace-angles",
    "scipy-subspace-angles",
    "scipy.linalg.subspace_angles",
    claim="rank-revealing",
    known={
        "mixed-angles": "it chooses between sine and cosine in the reverse order of the angles, "
        "so a tiny angle beside a large one is taken from its cosine and lost"
    },
)
def scipy_subspace_angles(A: Array, B: Array) -> Array:
    return scipy.linalg.subspace_angles(A, B)
