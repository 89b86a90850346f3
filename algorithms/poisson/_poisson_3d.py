from numpy.typing import ArrayLike

from matassay import implementation

from .._common.arrays import Array
from ._bands import Bands
from ._buneman import first_variant
from ._reduction import Factors
from ._system import System, solve_blocks


@implementation(
    "poisson",
    name="poisson-3d",
    requires={"three-dimensional", "dyadic", "scalar-coupling", "tridiagonal"},
    source="Buzbee, Golub and Nielson (1970), §7",
)
def poisson_3d(A: ArrayLike, T: ArrayLike, y: ArrayLike, *, boundary: str = "dirichlet") -> Array:
    """Solve the seven-point equations on a box by cyclic reduction within cyclic reduction.

    As in Buzbee, Golub and Nielson (1970), §7, planes are the blocks, and each linear factor of
    a reduced block is a problem in the plane. The paper nests `corf`; both levels here are
    `buneman_1`, whose conditions apply to the first two axes of y.

    >>> A, T = [[-6, 1], [1, -6]], [[1, 0], [0, 1]]
    >>> poisson_3d(A, T, [[[-1, -7]], [[-8, -13]], [[-21, -27]]])[:, 0]
    array([[1., 2.],
           [3., 4.],
           [5., 6.]])
    """

    def method(system: System, y: Array) -> Array:
        t = system.coupling()
        line, identity = (Bands(Bands.of(M).rows / t) for M in (system.A, system.T))

        def solve_planes(shifts: Array, V: Array, singular: bool) -> Array:
            V = V.swapaxes(0, 1)
            for count, shift in enumerate(shifts.tolist(), 1):
                shifted = Bands(line.rows + shift * identity.rows)
                in_plane = Factors.tridiagonal(shifted, identity, singular and count == len(shifts))
                V = first_variant(in_plane, boundary, V)
            return V.swapaxes(0, 1)

        return first_variant(Factors(solve_planes, system.singular), boundary, y / t)

    return solve_blocks(method, A, T, y, boundary, dimensions=(3,))
