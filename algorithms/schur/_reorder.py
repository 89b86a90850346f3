import math

import numpy as np
from numpy.linalg import LinAlgError
from numpy.typing import ArrayLike

from matassay import implementation

from .._common.arrays import Array, times_power_of_two, unit_roundoff
from .._common.householder import make_reflector, reflect
from .._common.kernel import kernel
from .._common.schur_form import block_orders, schur_with_choice
from .._common.shifted import with_eigenvalues
from .._common.vectors import subtract_multiple, swap


@implementation(
    "invariant-subspace", name="schur-reorder", source="Golub and Wilkinson (1976), §14"
)
def schur_reorder(A: ArrayLike, eigenvalues: ArrayLike) -> tuple[Array, Array]:
    """``X, T`` with A X = X T and orthonormal X, for the k eigenvalues nearest to k given ones.

    Golub and Wilkinson (1976, (14.8)–(14.13)), after Ruhe: the chosen eigenvalues move to the head
    of the Schur form by exchanges of neighbours. A real A keeps its 2 x 2 blocks, and X is real,
    unless the choice parts a conjugate pair. The paper gives no formulas for exchanging blocks:
    that step is rebuilt from Sylvester's equation, and raises `LinAlgError` if it is not accurate.

    >>> schur_reorder([[1, 4], [0, 4]], [4])
    (array([[0.8],
           [0.6]]), array([[4.]]))
    """
    A, wanted, e = with_eigenvalues(A, eigenvalues)
    T, X = ordered_schur(A, wanted)
    k = len(wanted)
    return X[:, :k], times_power_of_two(T[:k, :k], e)


def ordered_schur(A: Array, wanted: Array) -> tuple[Array, Array]:
    """``T, X``: the whole Schur form of a scaled A, with the chosen eigenvalues first."""
    T, X, chosen = schur_with_choice(A, wanted)
    T, rows, size = np.array(T, order="C"), X.T.copy(), float(abs(T).max()) or 1.0
    u, tiny = unit_roundoff(T), float(np.finfo(T.dtype).tiny)
    start = 0
    passed: list[int] = []
    for order in block_orders(T):
        if chosen[start]:
            place = start
            for above in reversed(passed):
                place -= above
                both = slice(place, place + above + order)
                block = T[both, both].copy()
                is_simple = len(block) == 2
                R = _rotation(block, tiny) if is_simple else _block_exchange(block, above, u, tiny)
                if not _exchange(T, rows, place, order, R, size) <= 40 * u:
                    raise LinAlgError("two blocks have eigenvalues too close to be exchanged")
        else:
            passed.append(order)
        start += order
    return T, rows.T


@kernel
def _exchange(T: Array, rows: Array, start: int, lower: int, R: Array, size: float) -> float:
    """T ← RᴴTR and X ← XR, with the columns of X in `rows`.

    That moves the lower block up. Returns what is dropped below it, relative to T's `size`.
    """
    stop = start + len(R)
    first, last = T[start, start], T[stop - 1, stop - 1]
    size = max(size, _largest(T[start:stop, start:stop]))
    _combine(T, start, start, np.conj(R))
    _combine(rows, start, 0, R)
    old = np.empty(len(R), T.dtype)
    for i in range(stop):
        for k in range(len(R)):
            old[k], T[i, start + k] = T[i, start + k], 0
        for k in range(len(R)):
            for j in range(len(R)):
                T[i, start + j] += old[k] * R[k, j]
    dropped = T[start + lower : stop, start : start + lower]
    left = _largest(dropped)
    dropped[:] = 0
    if len(R) == 2:
        T[start, start], T[stop - 1, stop - 1] = last, first
    return left / size


@kernel
def _largest(M: Array) -> float:
    largest = 0.0
    for i in range(M.shape[0]):
        for j in range(M.shape[1]):
            largest = np.maximum(largest, abs(M[i, j]))
    return largest


@kernel
def _combine(M: Array, top: int, left: int, R: Array) -> None:
    """Multiply the rows from `top` on by Rᵀ, in the columns from `left` on."""
    mixed = np.zeros((len(R), M.shape[1] - left), M.dtype)
    for j in range(len(R)):
        for k in range(len(R)):
            subtract_multiple(mixed[j], -R[k, j], M[top + k, left:])
    for j in range(len(R)):
        swap(M[top + j, left:], mixed[j])


@kernel
def _rotation(block: Array, tiny: float) -> Array:
    """(14.13): its first column is the eigenvector of the second eigenvalue."""
    R = np.zeros_like(block)
    above, gap = block[0, 1], block[1, 1] - block[0, 0]
    length = math.hypot(abs(above), abs(gap))
    if length < tiny:
        R[0, 0] = R[1, 1] = 1
        return R
    R[0, 0], R[1, 0] = above / length, gap / length
    R[0, 1], R[1, 1] = -np.conj(R[1, 0]), np.conj(R[0, 0])
    return R


@kernel
def _block_exchange(block: Array, upper: int, u: float, tiny: float) -> Array:
    """An orthogonal matrix that starts with the invariant subspace of the lower block."""
    n = len(block)
    lower = n - upper
    # The columns of Y, where T₁₁Y − Y T₂₂ = −T₁₂, are the unknowns, one after another.
    system = np.zeros((upper * lower, upper * lower + 1), block.dtype)
    for j in range(lower):
        for i in range(upper):
            equation = system[j * upper + i]
            for k in range(upper):
                equation[j * upper + k] += block[i, k]
            for k in range(lower):
                equation[k * upper + i] -= block[upper + k, upper + j]
            equation[-1] = -block[i, upper + j]
    size = max(_largest(block[:upper, :upper]), _largest(block[upper:, upper:]))
    Y = _solve_small(system, max(2 * u * size, math.sqrt(tiny)))
    basis, R = np.zeros((lower, n), block.dtype), np.zeros_like(block)
    for k in range(n):
        R[k, k] = 1
    for j in range(lower):
        basis[j, upper + j] = 1
        for i in range(upper):
            basis[j, i] = Y[j * upper + i]
    for j in range(lower):
        tau = make_reflector(basis[j, j:])
        for k in range(j + 1, lower):
            reflect(basis[j, j:], tau, basis[k, j:])
        for k in range(n):
            reflect(basis[j, j:], tau, R[k, j:])
    return R


@kernel
def _solve_small(system: Array, floor: float) -> Array:
    """Eliminate in [A b] with complete pivoting. A pivot below `floor` is raised to it."""
    n = len(system)
    order, x = np.arange(n), np.zeros(n, system.dtype)
    for k in range(n):
        row, column = k, k
        for i in range(k, n):
            for j in range(k, n):
                if abs(system[i, j]) > abs(system[row, column]):
                    row, column = i, j
        swap(system[k], system[row])
        swap(system[:, k], system[:, column])
        order[k], order[column] = order[column], order[k]
        if abs(system[k, k]) < floor:
            system[k, k] = floor
        for i in range(k + 1, n):
            subtract_multiple(system[i], system[i, k] / system[k, k], system[k])
    for k in range(n - 1, -1, -1):
        total = system[k, n]
        for j in range(k + 1, n):
            total -= system[k, j] * x[order[j]]
        x[order[k]] = total / system[k, k]
    return x
