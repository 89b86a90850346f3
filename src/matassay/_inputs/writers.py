"""The bytes of an array in each format that a case can be exported in."""

import io
from collections.abc import Callable
from typing import Any

import numpy as np
import scipy.sparse
from mpmath.libmp import to_str

from .._core.task import REFERENCE_DIGITS


def matrix_market(array: Any) -> bytes:
    """A vector is one column, and a scalar has one entry. No symmetry is used."""
    if scipy.sparse.issparse(array):
        entries = array.tocoo(copy=True)
        entries.sum_duplicates()
        layout, sizes, values = "coordinate", (*array.shape, entries.nnz), entries.data
        places = [f"{i + 1} {j + 1} " for i, j in zip(entries.row, entries.col, strict=True)]
    else:
        table = _table(array)
        layout, sizes, values = "array", table.shape, table.ravel(order="F")
        places = [""] * table.size
    field = field_of(values)
    lines = [f"%%MatrixMarket matrix {layout} {field} general", " ".join(map(str, sizes))]
    for place, value in zip(places, values.tolist(), strict=True):
        lines.append(place + " ".join(_numerals(value, field)))
    return "\n".join([*lines, ""]).encode()


def csv(array: Any) -> bytes:
    """Numbers only, with no header. A complex one reads ``1.0-2.5j``."""
    field = field_of(array)

    def cell(value: Any) -> str:
        real, *imaginary = _numerals(value, field)
        return real + "".join(f"{'+' * (part[0] not in '+-')}{part}j" for part in imaginary)

    return "".join(",".join(map(cell, row)) + "\n" for row in _table(array).tolist()).encode()


def numpy_file(array: Any) -> bytes:
    file = io.BytesIO()
    (scipy.sparse.save_npz if scipy.sparse.issparse(array) else np.save)(file, array)
    return file.getvalue()


#: By the suffix of the file.
WRITERS: dict[str, Callable[[Any], bytes]] = {
    "mtx": matrix_market,
    "csv": csv,
    "npy": numpy_file,
    "npz": numpy_file,
}


def field_of(array: Any) -> str:
    """Matrix Market's word for the entries, which may be mpmath numbers."""
    entries = array.ravel().tolist() if array.dtype == object else [array.dtype.type(0).item()]
    if any(isinstance(entry, complex) or hasattr(entry, "_mpc_") for entry in entries):
        return "complex"
    is_whole = entries and all(isinstance(entry, int | np.integer) for entry in entries)
    return "integer" if is_whole else "real"


def _table(array: Any) -> Any:
    return array if array.ndim == 2 else array.reshape(-1, 1)


def _numerals(value: Any, field: str) -> list[str]:
    if field == "integer":
        return [str(int(value))]
    parts = [value.real, value.imag] if field == "complex" else [value]
    # A single is written as the double that equals it, so it is exact in either precision.
    return [
        to_str(part._mpf_, REFERENCE_DIGITS) if hasattr(part, "_mpf_") else repr(float(part))
        for part in parts
    ]
