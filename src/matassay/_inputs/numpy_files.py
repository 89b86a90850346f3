"""`.npy` and `.npz` files, SciPy's sparse ones included. Nothing is unpickled."""

import zipfile
from pathlib import Path
from typing import IO, Any

import numpy as np
import scipy.sparse
from numpy.lib import format as npy

from .._errors import InputError
from .limits import require_size

_SPREADSHEET_PARTS = {"[Content_Types].xml", "mimetype"}


def read(path: Path) -> dict[str, Any]:
    """The arrays by name. A lone one has the empty name."""
    with path.open("rb") as file:
        if file.read(2) != b"PK":
            file.seek(0)
            _inspect(file)
            return {"": np.load(path, allow_pickle=False)}
    with zipfile.ZipFile(path) as archive:
        if _SPREADSHEET_PARTS & set(archive.namelist()):
            raise InputError("it is a spreadsheet's own file: save the sheet as CSV")
        for name in archive.namelist():
            if not name.endswith(".npy"):
                raise InputError(f"it is a zip archive that holds {name[:60]!r}: unpack it")
            with archive.open(name) as member:
                _inspect(member)
    with np.load(path, allow_pickle=False) as loaded:
        if not {"format", "shape", "data"} <= set(loaded):
            return dict(loaded)
        require_size(*map(int, loaded["shape"]), stored=0)
    return {"": validated(scipy.sparse.load_npz(path))}


def validated(matrix: Any) -> Any:
    """As a CSR array. SciPy trusts a compressed matrix's indices, and crashes on bad ones."""
    if hasattr(matrix, "check_format"):
        matrix.check_format(full_check=True)
    return scipy.sparse.csr_array(matrix)


def _inspect(file: IO[bytes]) -> None:
    major, _ = npy.read_magic(file)
    shape, _, dtype = (npy.read_array_header_1_0 if major == 1 else npy.read_array_header_2_0)(file)
    if dtype.hasobject:
        raise InputError("it holds Python objects (ragged data?), not numbers")
    if dtype.itemsize > 32:
        raise InputError(f"it holds {dtype.name} values, not numbers")
    require_size(*shape)
