"""Matrix Market files. SciPy reads them; this checks first what SciPy would let slip."""

import io
import re

import numpy as np
import scipy.io

from ..._core.errors import InputError
from ..contents import Contents
from ..limits import require_size
from .sparse import assembled, require_shape

#: Some programs write one % only, or comments above it. Such a file must not pass for a table.
_MARK = r"[ \t]*(?:%%|%(?=\w+[ \t]+matrix[ \t]+(?:coordinate|array)))MatrixMarket"
_BANNER = re.compile(rf"(?:(?!{_MARK})[ \t]*(?:[%#].*)?\n)*+{_MARK}(.*)", re.IGNORECASE)
_SIZES = re.compile(r"^[ \t]*\+?(\d+)[ \t]+\+?(\d+)(?:[ \t]+\+?(\d+))?[ \t]*$", re.MULTILINE)
_INDEX = rb"\+?\d+"
#: Fortran drops the E from an exponent of three digits.
_BARE_EXPONENT = re.compile(rb"(?<=\d)(?=[+-]\d)")
_REAL = rb"[+-]?(?:(?:\d+\.?\d*|\.\d+)(?:[eEdD][+-]?\d+)?|\d*\.\d+[+-]\d{3}|(?i:nan|inf(?:inity)?))"
_COMMENT = re.compile(rb"^[ \t]*%(?!%?MatrixMarket).*", re.MULTILINE | re.IGNORECASE)
_FILLED_LINE = re.compile(rb"^[ \t]*\S", re.MULTILINE)
_NEGATIVE_ZERO = re.compile(rb"-(?<![eE]-)[0.]+(?![\d.])")
_VALUES = {
    "pattern": [],
    "integer": [rb"[+-]?\d+"],
    "unsigned-integer": [_INDEX],
    "complex": [_REAL, _REAL],
}


def recognizes(head: str) -> bool:
    return bool(_BANNER.match(head))


def require_modest(head: str) -> None:
    """Refuse by the size that the start of a file declares."""
    if sizes := _SIZES.search(head):
        rows, columns, stored = (None if size is None else int(size) for size in sizes.groups())
        require_size(rows or 0, columns or 0, stored=stored)


def read(text: str) -> Contents:
    """A dense array or a CSR array, as the file has it."""
    header, body = _split(text)
    rows, columns, stored, layout, field, symmetry = scipy.io.mminfo(io.BytesIO(header))
    require_size(rows, columns, stored=stored)
    require_shape(rows, columns, symmetry)
    # SciPy would allocate for all that is declared, and fill a symmetric array's gap with zeros.
    if layout == "array" and symmetry != "general":
        stored = rows * (rows + (-1 if symmetry.startswith("skew") else 1)) // 2
    _require_well_formed(body, header.count(b"\n") + 1, layout, field)
    if (found := sum(1 for _ in _FILLED_LINE.finditer(body))) != stored:
        fault = "Truncated" if found < stored else "Too long"
        raise InputError(f"{fault}: it declares {stored} entries, but holds {found}")
    # SciPy refuses a plus sign, and stops at a character that it does not expect, so that 2.5D+03
    # would read as 2.5.
    if re.search(rb"[+-](?<=\d.)", body):
        body = _BARE_EXPONENT.sub(b"e", body)
    body = body.translate(bytes.maketrans(b"dD", b"ee"), delete=b"+")
    matrix, remarks = assembled(scipy.io.mmread(io.BytesIO(header + body + b"\n")), symmetry)
    is_plain = layout == "array" and symmetry == "general" and matrix.dtype.kind in "fc"
    # SciPy adds each entry to a zero, which loses the sign that may choose a reflection.
    if is_plain and _NEGATIVE_ZERO.search(body):
        matrix[...] = np.fromstring(body, sep=" ").view(matrix.dtype).reshape(columns, rows).T
    return Contents({"": matrix}, remarks)


def _split(text: str) -> tuple[bytes, bytes]:
    """The header as SciPy wants it, and the entries without comments. Lines keep their numbers."""
    banner = _BANNER.match(text)
    assert banner
    rest = text[banner.end() :].encode()
    if b"%" in rest:
        rest = _COMMENT.sub(b"", rest)
    if not (sizes := re.match(rb"\s*(\S.*)\n?", rest)):
        raise InputError("Truncated: it has no line of sizes")
    above = banner[0].count("\n") + rest.count(b"\n", 0, sizes.start(1))
    if not _SIZES.fullmatch(line := sizes[1].decode()):
        raise InputError(f"line {above + 1}: {line[:60].strip()!r} is not the size of a matrix")
    header = f"%%MatrixMarket{banner[1].lower()}" + "\n%" * (above - 1) + f"\n{line}\n"
    return header.replace("+", "").encode(), rest[sizes.end() :]


def _require_well_formed(body: bytes, first_line: int, layout: str, field: str) -> None:
    tokens = [_INDEX, _INDEX] * (layout == "coordinate") + _VALUES.get(field, [_REAL])
    entry = rb"[ \t]*(?:" + rb"[ \t]+".join(tokens) + rb")?[ \t\r]*$"
    if stray := re.compile(rb"^(?!" + entry + rb").+", re.MULTILINE).search(body):
        line = first_line + body.count(b"\n", 0, stray.start())
        text = stray[0][:60].strip().decode(errors="replace")
        raise InputError(f"line {line}: {text!r} is not an entry of a {field} {layout} matrix")
