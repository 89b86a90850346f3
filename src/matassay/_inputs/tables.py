"""Tables of numbers in text: CSV, TSV, or separated by spaces."""

import codecs
import csv
import re
from typing import Any

import numpy as np

from .._errors import InputError

_FORTRAN_EXPONENT = re.compile(r"(?<=[\d.])[dD](?=[+-]?\d)")
#: A spreadsheet writes its errors as #N/A, #DIV/0! and the like; those are no comments.
_COMMENT = re.compile(r"\s*#(?!N/A|[A-Z/0]+[!?])")


def decode(data: bytes) -> str:
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return data.decode("utf-16")
    if b"\0" in data:
        raise InputError("it is neither text nor a format that matassay reads")
    # Numbers are the same in every code page, and headers are not kept.
    return data.decode("utf-8-sig", errors="replace")


def read(text: str) -> tuple[Any, tuple[str, ...]]:
    """The table, and remarks on what was skipped."""
    numbered = [
        (k, line) for k, line in enumerate(re.split(r"\r\n|\r|\n", text), 1) if line.strip()
    ]
    lines = [(k, line) for k, line in numbered if line.strip(" \t,;") and not _COMMENT.match(line)]
    skipped = len(numbered) - len(lines)
    remarks = [f"{skipped} comment or empty row{'s' * (skipped > 1)} skipped"] if skipped else []
    if not lines:
        raise InputError("it is empty")
    # A header may hold any of these marks in its names, so it has a say only if it stands alone.
    sample = "".join(line.strip() for _, line in lines[1:] or lines)
    delimiter = next((mark for mark in ";\t," if mark in sample), None)
    rows = [(number, _cells(line, delimiter)) for number, line in lines]
    if all(cells[-1] == "" for _, cells in rows):
        rows = [(number, cells[:-1]) for number, cells in rows]
    header = rows[0][1]
    if len(rows) > 1 and all(_number(cell) is None for cell in header):
        remarks.append(f"header on line {rows.pop(0)[0]} skipped")
        if header[0] == "":
            raise InputError("its first column has no heading, like a row index: save without it")
    elif len(rows) > 2 and len(header) > 2 and header == [str(k) for k in range(len(header))]:
        remarks.append(f"line {rows[0][0]} taken as data, though it could be column numbers")
    first_line, width = rows[0][0], len(rows[0][1])
    table = []
    for line, cells in rows:
        if len(cells) != width:
            raise InputError(
                f"it is ragged: line {line} has {len(cells)} values, line {first_line} has {width}"
            )
        values = [_number(cell) for cell in cells]
        if None in values:
            column = values.index(None)
            problem = f"{cells[column][:40]!r} is not a number" if cells[column] else "no value"
            raise InputError(f"line {line}, column {column + 1}: {problem}")
        table.append(values)
    return np.array(table), tuple(remarks)


def _cells(line: str, delimiter: str | None) -> list[str]:
    if delimiter is None:
        return line.split()
    try:
        return [cell.strip() for cell in next(csv.reader([line], delimiter=delimiter))]
    except csv.Error as error:
        raise InputError(str(error)) from None


def _number(cell: str) -> float | complex | None:
    # Python would take 1_000 and a bare j for numbers.
    if "_" in cell or cell.strip("()+-").lower() in ("i", "j"):
        return None
    cell = _FORTRAN_EXPONENT.sub("e", cell)
    for parse in (float, lambda text: complex(re.sub(r"i(?=\)?$)", "j", text))):
        try:
            return parse(cell)
        except ValueError:
            continue
    return None
