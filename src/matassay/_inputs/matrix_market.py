"""Matrix Market files. SciPy reads them; this checks first what SciPy would let slip."""

import io
import re
from typing import Any

import scipy.io
import scipy.sparse

from .._errors import InputError
from .limits import require_size

_INDEX = rb"\d+"
_REAL = rb"[+-]?(?:(?:\d+\.?\d*|\.\d+)(?:[eEdD][+-]?\d+)?|(?i:nan|inf(?:inity)?))"
_FILLED_LINE = re.compile(rb"^[ \t]*\S", re.MULTILINE)
_VALUES = {"pattern": [], "integer": [rb"[+-]?\d+"], "complex": [_REAL, _REAL]}


def require_modest(head: str) -> None:
    """Refuse by the size that the start of a file declares."""
    if sizes := re.search(r"^[ \t]*(\d+)[ \t]+(\d+)(?:[ \t]+(\d+))?[ \t]*$", head, re.MULTILINE):
        rows, columns, stored = (None if size is None else int(size) for size in sizes.groups())
        require_size(rows or 0, columns or 0, stored=stored)


def read(text: str) -> Any:
    """A dense array or a CSR array, as the file has it."""
    data = text.encode()
    rows, columns, stored, layout, field, symmetry = scipy.io.mminfo(io.BytesIO(data))
    require_size(rows, columns, stored=stored)
    if not (rows and columns):
        raise InputError("it is empty")
    if symmetry != "general" and rows != columns:
        raise InputError(f"it is declared {symmetry}, but is {rows} x {columns}")
    # SciPy would allocate for all that is declared, and fill a symmetric array's gap with zeros.
    if layout == "array" and symmetry != "general":
        stored = rows * (rows + (-1 if symmetry.startswith("skew") else 1)) // 2
    header = re.match(rb"(?:[ \t\r]*(?:%.*)?\n)*.*\n?", data)
    start = header.end() if header else 0
    _require_well_formed(data, start, layout, field)
    if (found := sum(1 for _ in _FILLED_LINE.finditer(data, start))) != stored:
        fault = "Truncated" if found < stored else "Too long"
        raise InputError(f"{fault}: it declares {stored} entries, but holds {found}")
    # SciPy stops at the first character that it does not expect, so 2.5D+03 would read as 2.5.
    body = data[start:].translate(bytes.maketrans(b"dD", b"ee"))
    matrix = scipy.io.mmread(io.BytesIO(data[:start] + body + b"\n"))
    if not scipy.sparse.issparse(matrix):
        return matrix
    summed = scipy.sparse.csr_array(matrix)
    if symmetry != "general" and summed.nnz < matrix.nnz:
        raise InputError(f"it is declared {symmetry}, but stores an entry twice or on both sides")
    return summed


def _require_well_formed(data: bytes, start: int, layout: str, field: str) -> None:
    tokens = [_INDEX, _INDEX] * (layout == "coordinate") + _VALUES.get(field, [_REAL])
    entry = rb"[ \t]*(?:" + rb"[ \t]+".join(tokens) + rb")?[ \t\r]*$"
    if stray := re.compile(rb"^(?!" + entry + rb").+", re.MULTILINE).search(data, start):
        line = data.count(b"\n", 0, stray.start()) + 1
        text = stray[0][:60].strip().decode(errors="replace")
        raise InputError(f"line {line}: {text!r} is not an entry of a {field} {layout} matrix")
