import numpy as np
from numpy.typing import ArrayLike

from matassay import implementation

from .._common.arrays import Array
from ._bands import Bands
from ._modes import Modes, commuting_modes, decompose
from ._system import System, solve_blocks


@implementation(
    "poisson",
    name="two-rectangle-coupling",
    requires={"l-shaped", "commuting"},
    source="Buzbee, Golub and Nielson (1970), §9",
)
def two_rectangle_coupling(
    A: ArrayLike, T: ArrayLike, y: ArrayLike, *, corner: tuple[int, int]
) -> Array:
    """Solve the block system on an L: the grid without the points ``[j:, i:]``, corner = (j, i).

    As in Buzbee, Golub and Nielson (1970), §9, the L is a wide rectangle and a narrow one. The
    dense system (9.9) gives the last line of the first, and `matrix_decomposition` does the
    rest. A and T must commute, and so must their leading blocks of order i. x is zero outside
    the L.

    >>> two_rectangle_coupling([[-4, 1], [1, -4]], np.eye(2), [[1, -7], [-11, 0]], corner=(1, 1))
    array([[1., 2.],
           [3., 0.]])
    """

    def method(wide: System, y: Array) -> Array:
        j, i = corner
        if not (0 < j < y.shape[0] and 0 < i < y.shape[1]):
            raise ValueError(f"the corner {corner} is not inside a grid of shape {y.shape}")
        narrow = System(wide.A[:i, :i], wide.T[:i, :i], "dirichlet")
        modes_1, modes_2 = commuting_modes(wide), commuting_modes(narrow)
        y_1, y_2 = y[:j].copy(), y[j:, :i].copy()
        down, up = wide.T[:i], wide.T[:, :i]
        z_1, z_2 = decompose(wide, modes_1, y_1)[-1], decompose(narrow, modes_2, y_2)[0]
        W_1, W_2 = _end_response(modes_1, len(y_1), up), _end_response(modes_2, len(y_2), down)
        last = np.linalg.solve(np.eye(len(W_1), dtype=y.dtype) - W_1 @ W_2, z_1 - W_1 @ z_2)
        y_1[-1] -= up @ (z_2 - W_2 @ last)
        y_2[0] -= down @ last
        x = np.zeros_like(y)
        x[:j], x[j:, :i] = decompose(wide, modes_1, y_1), decompose(narrow, modes_2, y_2)
        return x

    return solve_blocks(method, A, T, y)


def _end_response(modes: Modes, blocks: int, P: Array) -> Array:
    """The block of W in (9.7) at the end where P acts. By symmetry, either end gives the same."""
    unit = np.zeros((blocks, len(P)), P.dtype)
    unit[-1] = 1
    Bands.neighbours(blocks, "dirichlet", P.dtype).solve(modes.lam, modes.omega, unit)
    return modes.synthesise(modes.analyse(P.T) * unit[-1]).T
