"""Other conventions for an answer. Each function undoes one, for `Task._mistakes`."""

from collections.abc import Callable
from typing import Any

import numpy as np

from .arithmetic import Array


def adjoint(M: Array) -> Array:
    return M.conj().T


def in_part(index: int, undo: Callable[[Array], Array]) -> Callable[[Any], tuple[Any, ...]]:
    return lambda parts: (*parts[:index], undo(parts[index]), *parts[index + 1 :])


def reordered(*order: int) -> Callable[[Any], tuple[Any, ...]]:
    return lambda parts: tuple(parts[k] for k in order)


def pairs_sorted(answer: Any) -> tuple[Array, Array]:
    w, V = answer
    order = np.argsort(w.real)
    return w[order], V[:, order]


def triples_sorted(answer: Any) -> tuple[Array, Array, Array]:
    U, s, Vh = answer
    order = np.argsort(-s.real)
    return U[:, order], s[order], Vh[order]


#: Of ``w, V``.
EIGENPAIRS = {
    "the eigenvectors are the rows of V, and should be its columns": in_part(1, np.transpose),
    "it returns the adjoint of V": in_part(1, adjoint),
    "it returns V before w": reordered(1, 0),
    "the eigenvectors are right, but not scaled to unit length": in_part(
        1, lambda V: V / np.linalg.norm(V, axis=0)
    ),
}
DESCENDING = "the eigenvalues are in descending order, and should ascend"
ASCENDING = "the singular values are in ascending order, and should descend"
UNSORTED = "the values are right, but not sorted"
