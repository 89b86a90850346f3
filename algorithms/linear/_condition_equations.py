from numpy.typing import ArrayLike

from matassay import implementation

from .._common.arrays import Array, floats, matrix, normalized, solve_scaled, times_power_of_two
from .._common.cholesky import solve_definite


@implementation(
    "lstsq",
    name="condition-equations",
    requires={"wide", "full-rank"},
    claim="squared",
    source="Schmid (1973), §6B",
)
def condition_equations(A: ArrayLike, b: ArrayLike) -> Array:
    """The shortest x with A x = b, as Aᴴk for the `correlates` k (Schmid 1973, (22)–(23)).

    A control: forming A Aᴴ squares the condition number. Raises `LinAlgError` when that product
    rounds to a matrix that is not positive definite.

    >>> condition_equations([[1, 1, 1, 1]], [8])
    array([2., 2., 2., 2.])
    """
    return solve_scaled(lambda A, B: A.conj().T @ _correlates(A, B), A, b)


def correlates(A: ArrayLike, b: ArrayLike) -> Array:
    """The k with A Aᴴk = b: the Lagrange multipliers of the conditions A x = b.

    >>> correlates([[1, 1, 1, 1]], [8])
    array([2.])
    """
    A, b = floats(A, b)
    # `solve_scaled` undoes one of the two factors by which A Aᴴ is scaled.
    return times_power_of_two(solve_scaled(_correlates, A, b), -normalized(matrix(A))[1])


def _correlates(A: Array, B: Array) -> Array:
    if A.shape[0] > A.shape[1]:
        raise ValueError(f"there are more conditions than unknowns: {A.shape[0]} x {A.shape[1]}")
    return solve_definite(A @ A.conj().T, B)
