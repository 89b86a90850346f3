"""Choosing a reader for a file, and the formats that a library reads."""

import zipfile
import zlib
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
import scipy.sparse

from .._cases import stored_values
from .._errors import InputError
from . import matrix_market, mps, nist, tables
from .limits import require_size


@dataclass(frozen=True)
class Contents:
    #: By name; a lone array has the empty name.
    arrays: dict[str, Any]
    remarks: tuple[str, ...] = ()
    certified: tuple[str, ...] = ()
    #: Arguments that are functions, by name. They come before the arrays.
    functions: dict[str, Any] = field(default_factory=dict)


def read_file(path: Path) -> Contents:
    try:
        contents = _read(path)
        if not contents.arrays:
            raise InputError("it is empty")
        for name, array in contents.arrays.items():
            _require_numbers(name or "it", array)
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror or error}") from None
    except (ValueError, EOFError, OverflowError, zipfile.BadZipFile, zlib.error) as error:
        raise InputError(f"cannot read {path}: {' '.join(str(error).split())}") from None
    except MemoryError:
        raise InputError(f"cannot read {path}: it does not fit in memory") from None
    return contents


def _read(path: Path) -> Contents:
    with path.open("rb") as file:
        start = file.read(16)
    name = path.name.lower()
    if not start:
        raise InputError("it is empty")
    if start.startswith((b"\x93NUMPY", b"PK")):
        return _read_numpy(path)
    if name.endswith((".npy", ".npz")):
        raise InputError("it is not a NumPy file")
    if start.lower().startswith(b"%%matrixmarket") or name.endswith((".mtx", ".mtx.gz")):
        return Contents({"": matrix_market.read(path)})
    text = tables.decode(path.read_bytes())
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
    table, notes = tables.read(text)
    return Contents({"": table}, notes)


def _read_numpy(path: Path) -> Contents:
    try:
        loaded = np.load(path, allow_pickle=False)
        if isinstance(loaded, np.ndarray):
            return Contents({"": loaded})
        with loaded:
            if {"format", "shape", "data"} <= set(loaded):
                require_size(*map(int, loaded["shape"]), stored=0)
                return Contents({"": scipy.sparse.csr_array(scipy.sparse.load_npz(path))})
            return Contents({name: np.asarray(loaded[name]) for name in loaded})
    except ValueError as error:
        if "allow_pickle" in str(error):
            raise InputError("it holds Python objects (ragged data?), not numbers") from None
        raise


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
