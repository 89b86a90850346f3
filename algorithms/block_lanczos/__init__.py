"""The least eigenpairs of a large Hermitian matrix, by block Lanczos. For the greatest, pass −A.

A may be sparse, dense or a `LinearOperator`. Each method stops once every residual is below
tol·‖A‖₂, and returns `RitzPairs`. A block smaller than a multiplicity can skip a copy unnoticed,
so the block size is k unless another is asked for. The start is random, from `seed`.
"""

from ._locking import block_lanczos_locking
from ._pairs import RitzPairs
from ._restarted import block_lanczos_restarted
from ._thick_restart import block_lanczos_thick_restart
from ._unrestarted import block_lanczos_plain, block_lanczos_reorth

__all__ = [
    "RitzPairs",
    "block_lanczos_locking",
    "block_lanczos_plain",
    "block_lanczos_reorth",
    "block_lanczos_restarted",
    "block_lanczos_thick_restart",
]
