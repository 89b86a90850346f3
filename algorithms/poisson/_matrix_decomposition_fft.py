import numpy as np
from numpy.typing import ArrayLike

from matassay import implementation

from .._common.arrays import Array
from ._modes import Modes, decompose, fourier_basis, fourier_modes
from ._system import System, solve_blocks


@implementation(
    "poisson",
    name="matrix-decomposition-fft",
    requires={"constant-stencil", "whole-grid"},
    source="Buzbee, Golub and Nielson (1970), §2, §7",
)
def matrix_decomposition_fft(
    A: ArrayLike, T: ArrayLike, y: ArrayLike, *, boundary: str = "dirichlet"
) -> Array:
    """Solve the block system by fast transforms along the blocks and elimination across them.

    This is Hockney's form of `matrix_decomposition`, in Buzbee, Golub and Nielson (1970), §2. A
    and T are constant three-point stencils whose ends match `boundary`, so that their
    eigenvectors are sines, cosines, or both. In three dimensions (§7) whole planes are
    transformed.

    >>> matrix_decomposition_fft([[-4, 1], [1, -4]], np.eye(2), [[1, -3], [-7, -11]])
    array([[1., 2.],
           [3., 4.]])
    """

    def method(system: System, y: Array) -> Array:
        modes = fourier_modes(system)
        if modes is None:
            raise ValueError(f"A and T must be constant stencils with {boundary} ends")
        return decompose(
            system, _of_planes(modes, y.shape[1], boundary) if y.ndim > 2 else modes, y
        )

    return solve_blocks(method, A, T, y, boundary, dimensions=(2, 3))


def _of_planes(line: Modes, lines: int, boundary: str) -> Modes:
    values, analyse, synthesise = fourier_basis(lines, boundary, -2)
    return Modes(
        (line.lam + np.outer(values, line.omega)).astype(line.lam.dtype),
        np.tile(line.omega, (lines, 1)),
        lambda y: analyse(line.analyse(y)),
        lambda x: line.synthesise(synthesise(x)),
    )
