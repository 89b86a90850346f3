"""Refusing a file by its size or its header alone, before anything is allocated."""

import gzip
import math
from pathlib import Path

from .._cases import MOST_DENSE_ENTRIES
from .._errors import InputError

#: Of a text file, once decompressed. That holds 10⁸ numbers of 17 digits.
MOST_TEXT_BYTES = 3 * 10**9
_CHUNK = 1 << 24


def require_size(*shape: int, stored: int | None = None) -> None:
    """`stored` is the number of entries of a sparse matrix."""
    stored = math.prod(shape) if stored is None else stored
    if max(*shape, stored, 0) > MOST_DENSE_ENTRIES:
        size = " x ".join(map(str, shape))
        raise InputError(
            f"it declares a {size} matrix with {stored} entries; the limit is "
            f"{MOST_DENSE_ENTRIES:.0e} rows, columns or entries"
        )


def read_start(path: Path, size: int) -> bytes:
    """The first bytes of a file's content, gzipped or not."""
    with gzip.open(path) if _is_gzipped(path) else path.open("rb") as file:
        return file.read(size)


def read_whole(path: Path) -> bytes:
    """A gzipped file is measured before it is held: it may unpack a thousandfold."""
    size = path.stat().st_size
    if _is_gzipped(path) and size > MOST_TEXT_BYTES // 10_000:
        with gzip.open(path) as file:
            size = 0
            while size <= MOST_TEXT_BYTES and (chunk := file.read(_CHUNK)):
                size += len(chunk)
    if size > MOST_TEXT_BYTES:
        raise InputError(f"it holds more than the limit of {MOST_TEXT_BYTES / 1e9:g} GB of text")
    return read_start(path, -1)


def _is_gzipped(path: Path) -> bool:
    with path.open("rb") as file:
        return file.read(2) == b"\x1f\x8b"
