"""Choosing a reader for a file."""

import tokenize
import zipfile
import zlib
from collections.abc import Collection
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
import scipy.sparse

from .._cases import stored_values
from .._errors import InputError
from . import matlab, matrix_market, mps, nist, numpy_files, tables
from .limits import read_start, read_whole
from .numerals import parse
from .text import decode

#: What the libraries raise on a damaged file.
_DAMAGE = (
    ValueError,
    EOFError,
    LookupError,
    OverflowError,
    NotImplementedError,
    tokenize.TokenError,
    zipfile.BadZipFile,
    zlib.error,
)
#: Enough to hold a Matrix Market header with its comments.
_HEAD_BYTES = 1 << 20


@dataclass(frozen=True)
class Contents:
    #: By name; a lone array has the empty name.
    arrays: dict[str, Any]
    remarks: tuple[str, ...] = ()
    certified: tuple[str, ...] = ()
    #: Arguments that are functions, by name. They come before the arrays.
    functions: dict[str, Any] = field(default_factory=dict)


def read_file(path: Path, hints: Collection[str] = ()) -> Contents:
    """A number that names no file stands for itself."""
    try:
        contents = _read(path, hints)
        if not contents.arrays:
            raise InputError("it is empty")
        for name, array in contents.arrays.items():
            _require_numbers(name or "it", array)
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror or error}") from None
    except _DAMAGE as error:
        raise InputError(f"cannot read {path}: {' '.join(str(error).split())}") from None
    except MemoryError:
        raise InputError(f"cannot read {path}: it does not fit in memory") from None
    return contents


def _read(path: Path, hints: Collection[str]) -> Contents:
    if (number := parse(str(path), ".")) is not None and not path.exists():
        return Contents({"": np.array(number)})
    if not path.is_file() and path.exists() and not path.is_dir():
        raise InputError("it is a pipe or a device: save it to a file first")
    start, name = read_start(path, _HEAD_BYTES), path.name.lower()
    if not start:
        raise InputError("it is empty")
    if start.startswith((b"\x93NUMPY", b"PK\x03\x04", b"PK\x05\x06")):
        return Contents(numpy_files.read(path))
    if name.endswith((".npy", ".npz")):
        raise InputError("it is not a NumPy file")
    # MATLAB's `save -ascii` writes text under that suffix too.
    if b"\0" in start and (start.startswith(b"MATLAB ") or name.endswith(".mat")):
        return Contents(*matlab.read(path))
    if start.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError("it is a spreadsheet's own file: save the sheet as CSV")
    if name.endswith((".pkl", ".pickle")) or start[:2] in (b"\x80\x04", b"\x80\x05"):
        raise InputError("it is a pickle, which could run code: save it with numpy.save")
    head = decode(start, partial=True).lstrip()
    if head[:14].lower() == "%%matrixmarket" or name.endswith((".mtx", ".mtx.gz")):
        matrix_market.require_modest(head)
        return Contents({"": matrix_market.read(decode(read_whole(path)).lstrip())})
    text = decode(read_whole(path))
    if nist.recognizes(text) and nist.is_nonlinear(text):
        model, y, start, certified = nist.read_nonlinear(text)
        remarks = (f"y = {model.text}", f"alpha = ({', '.join(model.nonlinear)}) from start 2")
        functions = {"phi": model, "dphi": model.derivative}
        return Contents({"y": y, "alpha0": start}, remarks, certified, functions)
    if nist.recognizes(text):
        A, b, certified = nist.read(text)
        return Contents({"A": A, "b": b}, ("NIST certified values",), certified)
    if mps.recognizes(name, text):
        return Contents(*mps.read(text))
    table, notes = tables.read(text, hints)
    return Contents({"": table}, notes)


def _require_numbers(name: str, array: Any) -> None:
    if array.dtype.kind not in "biufc":
        raise InputError(f"{name} holds {array.dtype.name} values, not numbers")
    if 0 in array.shape:
        raise InputError(f"{name} is empty")
    values = np.atleast_1d(stored_values(array))
    if not np.isfinite(values).all():
        first = tuple(np.argwhere(~np.isfinite(values))[0])
        index = (
            [axis[first] for axis in array.tocoo().coords]
            if scipy.sparse.issparse(array)
            else first
        )
        axes = zip(("row", "column"), index, strict=False)
        place = ", ".join(f"{axis} {i + 1}" for axis, i in axes)
        raise InputError(f"{name} holds {'NaN' if np.isnan(values[first]) else 'inf'} at {place}")
