"""Random dense arrays for a climb to start from."""

from collections.abc import Callable, Iterator

import numpy as np
from numpy.random import Generator

from .._core.cases import Case
from .._core.layouts import DENSE_LAYOUTS
from .._core.registry import INTEGERS, held_in
from .._core.task import Task
from .moves import hermitian_part, normal
from .points import Array, Point

#: What makes a square matrix fit a task or a requirement that a plain random one does not.
_SHAPINGS: tuple[Callable[[Array], Array], ...] = (
    hermitian_part,
    lambda A: hermitian_part(A @ A.conj().T),
    lambda A: A + np.diag(abs(A).sum(axis=1)) * 2,
    lambda A: hermitian_part(A) + np.diag(abs(A).sum(axis=1)) * 2,
    np.triu,
    np.tril,
    lambda A: np.triu(np.tril(A, 1)),
    lambda A: np.triu(np.tril(A, 1), -1),
    lambda A: hermitian_part(np.triu(np.tril(A, 1), -1)),
    lambda A: hermitian_part(np.triu(np.tril(A, 1)).conj().T @ np.triu(np.tril(A, 1))),
)


def random_starts(task: type[Task], rng: Generator, dtype: str, *, mild: bool) -> Iterator[Point]:
    """Normal entries, and then the same with the first array given each structure in turn.

    A mild start is small, and its first axis is its longest. Only a family knows what scalars
    are valid, so a task that takes any has no such start.
    """
    if not (task.axes and all(task.axes)):
        return
    letters = list(dict.fromkeys("".join(task.axes)))
    lengths = list(rng.integers(1, 5 if mild or rng.random() < 0.6 else 9, len(letters)))
    if mild:
        lengths = [max(2, *lengths[1:], lengths[0]), *lengths[1:]]
    size = dict(zip(letters, lengths, strict=True))
    first, *rest = (
        normal(rng, held_in(dtype), *(size[letter] for letter in axes)) for axes in task.axes
    )
    shaped = [first]
    if first.ndim == 2 and first.shape[0] == first.shape[1]:
        shaped += [_SHAPINGS[k](first) for k in rng.permutation(len(_SHAPINGS))]
        if not mild and rng.random() < 0.3:
            shaped.reverse()
    # The function may require the plain layout.
    layouts = [""] if mild or rng.random() < 0.6 else [str(rng.choice(DENSE_LAYOUTS)), ""]
    scale = 5 if dtype in INTEGERS else 1
    for array in shaped:
        arrays = tuple(np.asarray(scale * part, held_in(dtype)) for part in (array, *rest))
        plain = Point(Case(task, "input", "", dtype, arrays))
        yield from filter(None, (plain.with_arrays(arrays, layout) for layout in layouts))
