from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from matassay import implementation

from .._common.arrays import Array, floats, normalized, unit_roundoff
from .._common.kernel import kernel
from .._common.triangular import substitute
from .._common.vectors import norm, rotate
from ._chains import (
    Chain,
    coordinates,
    gather,
    require_length,
    require_upper,
    retriangularize,
    rotation,
)
from ._special import turn_basis_specially

Factors = tuple[Array, Array, Array]
Turn = Callable[[Chain, Array], None]


@implementation(
    "cod-update", name="cod-update", source="Gill, Golub, Murray and Saunders (1974), §4"
)
def cod_update(
    Q: ArrayLike,
    R: ArrayLike,
    Z: ArrayLike,
    u: ArrayLike,
    v: ArrayLike,
    *,
    rcond: float | None = None,
) -> Factors:
    """``Q̄, R̄, Z̄``: the complete orthogonal factorization of A + u vᴴ, of rank ``len(R̄)``.

    A = Q[:, :t] R Z[:, :t]ᴴ, with square unitary Q and Z and nonsingular upper triangular R of
    order t. The rank rises if u and v both leave the ranges of A and Aᴴ, and can fall if neither
    does (Gill, Golub, Murray and Saunders 1974, §4). Any shape will do.

    The paper tests for exact zeros. Here a part is dropped if that changes the matrix by at most
    rcond·(‖A‖ + ‖u‖‖v‖), and `rcond` is 2(max(m, n) + 4)·u by default. A fall in rank need not
    show on the diagonal, where the paper looks, so it is found by inverse iteration.

    >>> cod_update(np.eye(2), [[2]], np.eye(2), [0, 1], [0, 3])[1].shape
    (2, 2)
    >>> cod_update(np.eye(2), [[2]], np.eye(2), [1, 0], [-2, 0])[1].shape
    (0, 0)
    """
    return _update(Chain.turn_basis, (Q, R, Z, u, v), rcond)


@implementation(
    "cod-update", name="cod-update-special", source="Gill, Golub, Murray and Saunders (1974), §4.1"
)
def cod_update_special(
    Q: ArrayLike,
    R: ArrayLike,
    Z: ArrayLike,
    u: ArrayLike,
    v: ArrayLike,
    *,
    rcond: float | None = None,
) -> Factors:
    """`cod_update`, with each chain of rotations applied to Q or Z as one special matrix.

    The recurrence of Lemma III saves a product in four (Gill, Golub, Murray and Saunders 1974,
    §4.1), and is split where the sines grow small (§2.2). The paper saves another by keeping
    diagonal scalings apart from the factors, which would leave Q and Z not unitary.

    >>> cod_update_special(np.eye(2), [[2]], np.eye(2), [0, 1], [0, 3])[1].shape
    (2, 2)
    """
    return _update(turn_basis_specially, (Q, R, Z, u, v), rcond)


def _update(turn: Turn, given: tuple[ArrayLike, ...], rcond: float | None) -> Factors:
    Qt, R, Zt, u, v = _accepted(*given)
    if rcond is None:
        rcond = 2 * (max(len(u), len(v)) + 4) * unit_roundoff(u)
    if not 0 <= rcond < 1:
        raise ValueError(f"rcond must be at least 0 and below 1, not {rcond}")
    t, p, q = len(R), coordinates(Qt.T, u), coordinates(Zt.T, v)
    size = max((norm(row) for row in R), default=0.0)
    tolerance = rcond * size + rcond * norm(u) * norm(v)

    # The parts outside the ranges become the α and β of the paper, which each add a dimension.
    rows, columns = t + (norm(p[t:]) * norm(v) > tolerance), t + (norm(q[t:]) * norm(u) > tolerance)
    if rows > t:
        turn(gather(p, t), Qt)
    if columns > t:
        turn(gather(q, t), Zt)
    S = np.pad(R, ((0, rows - t), (0, columns - t)))
    if S.size:
        first = gather(p[:rows])
        first.turn_triangle(S)
        turn(first, Qt)
        S[0] += p[0] * q[:columns].conj()
        turn(retriangularize(S), Qt)
    if columns > rows:
        _clear_last_column(S, Zt)
    elif S.size and columns == rows == t:
        S = _deflated(S, Qt, Zt, tolerance, turn)
    rank = min(S.shape)
    return Qt.T, S[:rank, :rank].copy(), Zt.T


def _accepted(Q: ArrayLike, R: ArrayLike, Z: ArrayLike, u: ArrayLike, v: ArrayLike) -> list[Array]:
    """With Q and Z as transposed copies. R is empty at rank 0."""
    left, right, y, z, *rest = floats(Q, Z, u, v, *([R] if np.size(R) else []))
    triangle = np.ascontiguousarray(rest[0]) if rest else np.zeros((0, 0), y.dtype)
    if any(M.ndim != 2 or M.shape[0] != M.shape[1] for M in (left, triangle, right)):
        raise ValueError("Q, R and Z must be square")
    if len(triangle) > min(len(left), len(right)) or not triangle.diagonal().all():
        raise ValueError("R must be nonsingular, and no larger than Q or Z")
    require_upper(triangle)
    require_length("u", y, len(left))
    require_length("v", z, len(right))
    return [left.T.copy(), triangle, right.T.copy(), y, z]


@kernel
def _clear_last_column(S: Array, Zt: Array) -> None:
    """Case III: rotate it into the other columns, from the last."""
    t = len(S)
    for j in range(t - 1, -1, -1):
        c, s, S[j, j] = rotation(S[j, j], S[j, t])
        rotate(S[:j, j], S[:j, t], c, s)
        rotate(Zt[j], Zt[t], c, s)


def _deflated(S: Array, Qt: Array, Zt: Array, tolerance: float, turn: Turn) -> Array:
    """Cases IV and V: if S x is negligible for a unit x, turn x to the last place and drop it."""
    x, t = _least_direction(S), len(S)
    if not norm(S @ x) <= tolerance:
        return S
    chain = gather(x[::-1].copy())
    columns, basis = S.T[::-1].copy(), Zt[:t][::-1].copy()
    turn(chain, columns)
    turn(chain, basis)
    Zt[:t], H = basis[::-1], columns[:0:-1].T.copy()
    turn(retriangularize(H), Qt)
    return H


def _least_direction(S: Array) -> Array:
    """The last right singular vector, where the last value stands well apart."""
    T, least = normalized(S)[0], unit_roundoff(S) / 4
    np.fill_diagonal(T, np.where(abs(T.diagonal()) < least, least, T.diagonal()))
    # Start where the triangle is weakest, but with a part in every direction.
    x = np.cos(np.arange(len(T)), dtype=T.real.dtype) / len(T) + 0 * T[0]
    x[np.argmin(abs(T.diagonal()))] = 2
    with np.errstate(all="ignore"):
        for adjoint in (False, True, False):
            x = substitute(T, x, lower=False, adjoint=adjoint)
            x /= norm(x)
    return x
