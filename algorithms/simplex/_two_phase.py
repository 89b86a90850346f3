"""The two phases of the simplex method: Bartels and Golub (1969), §2–3."""

from typing import NamedTuple

import numpy as np
import scipy.linalg
from numpy.linalg import LinAlgError
from numpy.typing import ArrayLike

from .._common.arrays import Array, floats
from ._basis import Factorization
from ._pivoting import Vertex


class Optimum(NamedTuple):
    """The outcome of minimizing cᵀx subject to A x = b and x ≥ 0."""

    #: None unless the status is "optimal", as are `fun` and `y`.
    x: Array | None
    #: "optimal", "infeasible" or "unbounded".
    status: str
    #: cᵀx.
    fun: float | None
    #: The dual solution: Aᵀy ≤ c and bᵀy = cᵀx.
    y: Array | None
    #: If infeasible, v with Aᵀv ≤ 0 < bᵀv. If unbounded, v ≥ 0 with A v = 0 and cᵀv < 0.
    certificate: Array | None
    #: The columns of A in the last basis. They can start a problem with another c.
    basis: Array
    iterations: int


def two_phase(
    factor: Factorization,
    c: ArrayLike,
    A: ArrayLike,
    b: ArrayLike,
    start: ArrayLike | None,
    refine: bool,
) -> Optimum:
    c, A, b = floats(c, A, b)
    if A.dtype.kind == "c":
        raise ValueError("a linear program must be real")
    if b.ndim != 1 or c.ndim != 1 or A.shape != (len(b), len(c)):
        raise ValueError(f"c, A and b of shapes {c.shape}, {A.shape} and {b.shape} do not match")
    # Powers of two bring each row and column of A, and b and c as wholes, to a size near 1.
    rows = -np.frexp(abs(A).max(axis=1))[1]
    A = np.ldexp(A, rows[:, None])
    columns = -np.frexp(abs(A).max(axis=0))[1]
    (b, of_b), (c, of_c) = _scaled(b, rows), _scaled(c, columns)
    found = _solve(factor, c, np.ldexp(A, columns), b, start, refine)
    if found.certificate is not None:
        powers = rows if found.status == "infeasible" else columns
        return found._replace(certificate=_scaled(found.certificate, powers)[0])
    assert found.x is not None
    assert found.y is not None
    return found._replace(
        x=np.ldexp(found.x, columns + of_b),
        fun=float(np.ldexp(float(c @ found.x), of_b + of_c)),
        y=np.ldexp(found.y, rows + of_c),
    )


def _scaled(v: Array, powers: Array) -> tuple[Array, int]:
    """``w, e`` with w·2^e = v·2^powers, and w of order 1."""
    e = int(max((np.frexp(v)[1] + powers)[v != 0], default=0))
    return np.ldexp(v, powers - e), e


def _solve(
    factor: Factorization, c: Array, A: Array, b: Array, start: ArrayLike | None, refine: bool
) -> Optimum:
    n = len(c)
    vertex = _first_vertex(factor, A, b, start, refine)
    original = np.arange(len(vertex.x)) < n

    def ended(status: str, certificate: Array | None) -> Optimum:
        basis = np.sort(vertex.basic[vertex.basic < n])
        return Optimum(None, status, None, None, certificate, basis, vertex.steps)

    artificial = (~original).astype(A.dtype)
    if vertex.minimize(artificial, original) is not None:
        raise LinAlgError("the basis is singular to working precision")
    size = abs(b).max() + (abs(A) @ abs(vertex.x[:n])).max()
    if vertex.x[n:].max(initial=0) > 2 * vertex.tolerance * size:
        return ended("infeasible", vertex.multipliers(artificial))
    if (vertex.basic >= n).any():
        vertex = _pinned(vertex, n, factor, refine)
    costs = np.pad(c, (0, len(vertex.x) - n))
    # The variables that (3) adds may return to the basis, but none that phase 1 dropped.
    may_enter = np.arange(len(costs)) < n
    may_enter[vertex.basic] = True
    if (ray := vertex.minimize(costs, may_enter)) is not None:
        return ended("unbounded", ray[:n])
    vertex.settle()
    x, y = np.maximum(vertex.x[:n], 0), vertex.multipliers(costs)[: len(b)]
    return ended("optimal", None)._replace(x=x, y=y)


def _first_vertex(
    factor: Factorization, A: Array, b: Array, start: ArrayLike | None, refine: bool
) -> Vertex:
    """(4): the columns in `start`, or else the slacks, and artificial variables for the rest."""
    m, n = A.shape
    chosen = _slacks(A, b) if start is None else np.asarray(start)
    if chosen.ndim != 1 or len(chosen) > m or not np.isin(chosen, range(n)).all():
        raise ValueError(f"the starting basis must list at most {m} of the {n} columns of A")
    chosen, k = chosen.astype(np.intp), len(chosen)
    rows, rest = np.arange(m), b
    if k:
        places, _, U = scipy.linalg.lu(A[:, chosen], p_indices=True)
        if not abs(U.diagonal()).min() > m * np.finfo(A.dtype).eps:
            raise LinAlgError("the columns of the starting basis are dependent")
        rows = np.argsort(places)
        rest = b - A[:, chosen] @ np.linalg.solve(A[np.ix_(rows[:k], chosen)], b[rows[:k]])
    # The sign of an artificial column stands for the paper's negating of rows.
    units = np.diag(np.where(rest < 0, -1, 1).astype(A.dtype))[:, rows[k:]]
    basic = np.append(chosen, np.arange(n, n + m - k))
    vertex = Vertex(np.hstack([A, units]), b, basic, factor, refine)
    vertex.locate()
    if vertex.x[:n].min() < -vertex.tolerance * abs(vertex.x).max():
        raise ValueError("the starting basis is not feasible")
    return vertex


def _slacks(A: Array, b: Array) -> Array:
    """Columns with one nonzero that can satisfy their row alone, at most one for a row."""
    lone = np.flatnonzero((np.count_nonzero(A, axis=0) == 1) & (b @ A >= 0))
    return lone[np.unique(abs(A[:, lone]).argmax(axis=0), return_index=True)[1]]


def _pinned(vertex: Vertex, n: int, factor: Factorization, refine: bool) -> Vertex:
    """(3): the row s + Σa = 0 holds at zero the artificial variables that are still basic."""
    A, s = np.pad(vertex.A, (0, 1)), len(vertex.x)
    basic = np.append(vertex.basic, s)
    A[-1, basic[basic >= n]] = 1
    pinned = Vertex(A, np.pad(vertex.b, (0, 1)), basic, factor, refine)
    pinned.x[:s], pinned.steps = vertex.x, vertex.steps
    return pinned
