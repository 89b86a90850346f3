"""Fortran arrays amid guard values."""

import numpy as np
from numpy.typing import DTypeLike

from matassay.algorithms._common.arrays import Array

#: In bytes. Arrays start on such a line, so that their times do not depend on the allocator.
LINE = 64
#: By the bytes of a real number: signalling NaNs, which spoil whatever reads them, and whose
#: bits any arithmetic changes. As integers they are far beyond any index.
_GUARDS = {4: 0xFFA5_5AA5, 8: 0xFFF5_5AA5_FFA5_5AA5}


class Guarded:
    """A vector or a column-major matrix. Its entries too hold the guard until they are set."""

    def __init__(self, name: str, dtype: DTypeLike, shape: tuple[int, ...], gap: int = 0) -> None:
        """`gap` is the number of bytes between the columns."""
        dtype = np.dtype(dtype)
        rows, columns = (*shape, 1)[:2]
        # LAPACK counts on one entry even in an empty vector.
        room = rows if len(shape) == 2 else max(rows, 1)
        self.name, self.leading = name, room + gap // dtype.itemsize

        word = dtype.itemsize // (2 if dtype.kind == "c" else 1)
        column = self.leading * dtype.itemsize
        # A loop that runs one column too far must still land on guards.
        margin = 8 * LINE + (column if len(shape) == 2 else 0)
        self._guard = _GUARDS[word]
        words = np.full((2 * margin + LINE + columns * column) // word, self._guard, f"u{word}")
        base = words.ctypes.data
        start = margin + -(base + margin) % LINE
        self.address = base + start

        first, last = start // word, (start + columns * column) // word
        body = words[first:last].reshape(columns, column // word)
        entries = body.view(dtype).T[:rows]
        self.value: Array = entries if len(shape) == 2 else entries[:, 0]
        self._body = body
        self._outside = {
            "before the start of": words[:first],
            "between the columns of": body[:, room * dtype.itemsize // word :],
            "past the end of": words[last:],
        }

    @property
    def is_unset(self) -> bool:
        """Whether the first entry was never written."""
        return bool(self._body[0, 0] == self._guard)

    def damage(self) -> str | None:
        """Where a guard was overwritten, if one was."""
        for place, words in self._outside.items():
            if (words != self._guard).any():
                return f"{place} {self.name}"
        return None
