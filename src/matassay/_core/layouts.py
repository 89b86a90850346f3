"""How an argument is stored when a function gets it. A task judges only its values."""

import copy
from dataclasses import dataclass
from typing import Any

import numpy as np

from .registry import HALVES

#: The first of each is the plain one.
DENSE_LAYOUTS = ("row-major", "column-major", "strided", "reversed-strides")
SPARSE_LAYOUTS = ("csr", "csc", "unsorted", "duplicates", "stored-zeros")
#: Gaps are kept exactly while they make the array no more than this many times as large.
_MOST_SLACK = 64


@dataclass(frozen=True)
class Stored:
    """An array, with its strides in entries. Those would not survive a copy or a pickle."""

    value: Any
    steps: tuple[int, ...] = ()
    #: The user's own tensor, which has more to it than NumPy can hold.
    tensor: Any = None

    def fresh(self, dtype: Any = None) -> Any:
        if not isinstance(self.value, np.ndarray):
            return copy.deepcopy(self.value if dtype is None else self.value.astype(dtype))
        value = np.asarray(self.value, dtype)
        if not self.steps or not value.size:
            return value.copy()
        reaches = [
            step * (length - 1) for step, length in zip(self.steps, value.shape, strict=True)
        ]
        # What lies in the gaps spoils an answer that reads it.
        filler = 1 if value.dtype.kind in "biu" else np.nan
        memory = np.full(1 + sum(map(abs, reaches)), filler, value.dtype)
        start = -sum(reach for reach in reaches if reach < 0) * value.itemsize
        strides = [step * value.itemsize for step in self.steps]
        array: Any = np.ndarray(value.shape, value.dtype, memory, start, strides)
        array[...] = value
        return array

    @property
    def is_contiguous(self) -> bool:
        shape = np.shape(self.value)
        pairs = zip(shape, self.steps, _row_major(shape), strict=False)
        return all(length == 1 or step == plain for length, step, plain in pairs)

    @property
    def is_canonical(self) -> bool:
        """Dense; or CSR with sorted indices, and no duplicate or stored zero."""
        A = self.value
        if isinstance(A, np.ndarray):
            return True
        return A.format == "csr" and bool(A.copy().has_canonical_format and A.data.all())


def as_given(given: Any, taken: Any, *, promoted: bool = True) -> Stored | None:
    """What a task has `taken` from a user's array, in the layout and integer type of that.

    Unless `promoted`, it also keeps a floating type that is narrower than another argument's.
    """
    if isinstance(given, np.ndarray) and np.shape(taken) == (given.size,) != given.shape:
        given = given.ravel()
    if np.shape(taken) == () or getattr(given, "shape", None) != np.shape(taken):
        return None
    is_integer = getattr(getattr(given, "dtype", None), "kind", "") in ("i", "u")
    if _is_sparse(taken):
        if not _is_sparse(given) or (given.copy() != taken).nnz:
            return None
        return Stored(
            given if is_integer or given.dtype == taken.dtype else given.astype(taken.dtype)
        )
    if not (isinstance(given, np.ndarray) and isinstance(taken, np.ndarray)):
        return None
    is_narrower = not promoted and _is_narrower(given.dtype, taken.dtype)
    if (is_integer or is_half(given) or is_narrower) and np.array_equal(given, taken):
        taken = np.array(given, order="C")
    elif given.flags.c_contiguous:
        return None
    steps = [stride // given.itemsize for stride in given.strides]
    reach = 0
    for step, length in sorted(zip(map(abs, steps), given.shape, strict=True)):
        if length > 1 and step <= reach:
            # Entries share memory, as in a broadcast, and a function may write to its input.
            return Stored(taken)
        reach += step * (length - 1)
    if reach > _MOST_SLACK * given.size + 10**6:
        return laid_out(taken, "strided")
    return Stored(taken, tuple(steps))


def _is_narrower(own: np.dtype[Any], common: np.dtype[Any]) -> bool:
    return own.kind in "fc" and own.name != common.name and np.can_cast(own, common)


def is_half(value: Any) -> bool:
    return isinstance(value, np.ndarray) and value.itemsize == 2 and value.dtype.name in HALVES


def laid_out(value: Any, layout: str, position: int = 0) -> Stored | None:
    """An argument of a case in one of the layouts. The vectors beside a sparse matrix stay.

    Layouts that are joined by "+" go to the arguments in turn.
    """
    layout = (own := layout.split("+"))[position % len(own)]
    if _is_sparse(value):
        return Stored(_rearranged(value.tocsr(), layout)) if layout in SPARSE_LAYOUTS[1:] else None
    if not (isinstance(value, np.ndarray) and value.ndim):
        return None
    steps = {
        "column-major": _row_major(value.shape[::-1])[::-1],
        "strided": [2 * step for step in _row_major([length + 1 for length in value.shape])],
        "padded": _row_major([length + 8 for length in value.shape]),
        "padded-columns": _row_major([length + 8 for length in value.shape[::-1]])[::-1],
        "reversed-strides": [-step for step in _row_major(value.shape)],
    }
    return Stored(value, tuple(steps[layout])) if layout in steps else None


def _rearranged(A: Any, layout: str) -> Any:
    if layout == "csc":
        return A.tocsc()
    entries = A.tocoo()
    rows, columns, data = entries.row, entries.col, entries.data
    if layout == "duplicates":
        # Halving is exact, and so is the sum of the halves.
        half = data // 2 if data.dtype.kind in "iu" else data / 2
        rows, columns, data = np.tile(rows, 2), np.tile(columns, 2), np.append(half, data - half)
    elif layout == "stored-zeros":
        every = np.arange(A.shape[0], dtype=rows.dtype)
        spots = (every + A.shape[1] // 2) % A.shape[1]
        vacant = ~np.isin(
            every * np.int64(A.shape[1]) + spots, rows * np.int64(A.shape[1]) + columns
        )
        rows, columns = np.append(rows, every[vacant]), np.append(columns, spots[vacant])
        data = np.append(data, np.zeros(vacant.sum(), data.dtype))
    order = np.lexsort((-columns if layout == "unsorted" else columns, rows))
    starts = np.searchsorted(rows[order], np.arange(A.shape[0] + 1)).astype(columns.dtype)
    return type(A)((data[order], columns[order], starts), shape=A.shape)


def _row_major(shape: Any) -> list[int]:
    return [int(np.prod(shape[k + 1 :])) for k in range(len(shape))]


def _is_sparse(value: Any) -> bool:
    return hasattr(value, "tocsr")
