from numpy.typing import ArrayLike

from matassay import implementation

from .._common.arrays import Array
from .._common.vectors import norm
from ._c3 import rotate_out, rotated_in
from ._change import change, solved


@implementation(
    "cholesky-update",
    name="chol-update-c4",
    source="Gill, Golub, Murray and Saunders (1974), Method C4",
)
def chol_update_c4(
    L: ArrayLike, z: ArrayLike, alpha: float = 1.0, *, overwrite: bool = False
) -> Array:
    """The Cholesky factor of L Lᴴ + αzzᴴ, for either sign of α, by two sweeps of rotations.

    With L p = z, the first sweep gathers p into one entry. The column that goes with it is scaled
    by √(1 + α‖p‖²), and the second sweep restores the triangle: (19)–(21) of Gill, Golub, Murray
    and Saunders (1974). That column is taken as z/‖p‖, which it equals. The paper takes it from
    the sweep, whose errors the scaling magnifies by up to ‖p‖.

    Raises `LinAlgError` unless the root is real. `chol_update_c1` explains `overwrite`.

    >>> chol_update_c4([[5, 0], [0, 1]], [4, 0], -1).round(12)
    array([[3., 0.],
           [0., 1.]])
    """
    F, w, sign = change(L, z, alpha, overwrite)
    p, root = solved(F, w, sign)
    # A smaller change is far below rounding, and its direction may have underflowed.
    if (length := norm(p)) < 1e-20:
        return F
    rotate_out(F, p, 0.0)
    return rotated_in(F, w * (root / length))
