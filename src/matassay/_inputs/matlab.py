"""MATLAB's `.mat` files, up to version 7."""

import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import scipy.io
import scipy.sparse

from .._errors import InputError
from .limits import require_size
from .numpy_files import validated


def read(path: Path) -> tuple[dict[str, Any], tuple[str, ...]]:
    """The numeric variables by name, and a remark on the others."""
    with path.open("rb") as file, warnings.catch_warnings(action="ignore"):
        try:
            if scipy.io.matlab.matfile_version(file)[0] == 2:
                raise InputError("it is a MATLAB 7.3 file, which is HDF5: save it with -v7")
            for _, shape, kind in scipy.io.whosmat(file):
                # A sparse matrix of logicals is listed as logical.
                require_size(*shape, stored=0 if kind in ("sparse", "logical") else None)
            variables = scipy.io.loadmat(file)
        except (InputError, MemoryError):
            raise
        except Exception as error:
            raise InputError(f"it is damaged, or not a MATLAB file ({error})") from None
    arrays, others = {}, []
    for name, value in _flattened(variables):
        if scipy.sparse.issparse(value):
            arrays[name] = validated(value)
        elif isinstance(value, np.ndarray) and value.dtype.kind in "biufc" and value.size:
            arrays[name] = value
        else:
            others.append(name)
    if others and not arrays:
        raise InputError(f"none of its variables ({', '.join(others)}) holds numbers")
    return arrays, (f"{', '.join(others)} skipped (no numbers)",) if others else ()


def _flattened(variables: dict[str, Any]) -> Iterator[tuple[str, Any]]:
    """The SuiteSparse collection keeps A and b as fields of one structure, beside a serial id."""
    named = {name: value for name, value in variables.items() if not name.startswith("__")}
    for name, value in named.items():
        fields = getattr(getattr(value, "dtype", None), "names", None)
        if fields and value.size == 1:
            prefix = f"{name}." if len(named) > 1 else ""
            yield from ((prefix + field, value[field].item()) for field in fields if field != "id")
        else:
            yield name, value
