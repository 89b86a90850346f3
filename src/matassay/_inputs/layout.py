"""Telling a table's data from its titles, header, row labels and notes."""

import re
from collections.abc import Collection
from itertools import pairwise

from .._errors import InputError
from .numerals import is_number
from .rows import Row

#: What stands for a value that is missing or wrong. A row of those is data, and an error.
_MISSING = re.compile(r"|n/?a|null|none|missing|true|false|[-–—.?*#]+|#[A-Z/0]+[!?]?", re.I)
_MISTYPED = re.compile(r"[-+−($€£<>~=']*[.,]?\d[\d\s.,/:%()+\-eEdD$€£]*")
_DATE = re.compile(r"\d{4}-\d\d(-\d\d)?([T ].*)?|\d\d?([./-])\d\d?\3\d{2,4}( .*)?")
_INDEX_NAMES = re.compile(
    r"|index|idx|id|row\W?(names?|no|number)?|no\.?|nr\.?|#|obs|unnamed.*", re.I
)
_SUMMARIES = re.compile(r"(grand |sub)?totals?|sum(me)?|mean|average", re.I)


def data_of(rows: list[Row], hints: Collection[str]) -> tuple[list[Row], list[str]]:
    """The rows and columns of data, and remarks on the rest."""
    rows, remarks = _without_margins(rows), list[str]()
    start = _first_data_row(rows, hints)
    end = len(rows)
    while end - 1 > start and _is_note(rows[end - 1], rows[start]):
        end -= 1
    above, body, below = rows[:start], _without_margins(rows[start:end], rows[:start]), rows[end:]
    if not above and "no-header" not in hints:
        above, body = _numbered_header(body, hints, remarks)
    header = above[-1].cells if above else None
    for what, skipped in (("title or header" if above[1:] else "header", above), ("note", below)):
        if skipped:
            span = dict.fromkeys([skipped[0].line, skipped[-1].line])
            lines = f"line{'s' * (len(span) - 1)} {' to '.join(map(str, span))}"
            remarks.append(f"{what} on {lines} skipped")
    for row in body:
        if len(row.cells) != len(body[0].cells):
            raise InputError(
                f"it is ragged: line {row.line} has {len(row.cells)} values, "
                f"line {body[0].line} has {len(body[0].cells)}"
            )
    if "no-index" not in hints and _has_index(body, header, hints, remarks):
        remarks.append("row index in column 1 skipped")
        body = [Row(line, cells[1:]) for line, cells in body]
    return body, remarks


def _without_margins(rows: list[Row], above: Collection[Row] = ()) -> list[Row]:
    """Without the columns at either edge that are empty, in the header too."""
    if len({len(row.cells) for row in rows}) > 1:
        # Some lines end in a delimiter and some do not.
        width = max(_filled_width(row.cells) for row in rows)
        rows = [Row(line, cells[:width]) for line, cells in rows]
    heads = [row for row in list(above)[-1:] if len(row.cells) == len(rows[0].cells)]
    while not any(row.cells[-1] for row in [*rows, *heads] if len(row.cells) > 1) and all(
        len(row.cells) > 1 for row in rows
    ):
        rows, heads = ([Row(line, cells[:-1]) for line, cells in part] for part in (rows, heads))
    while not above and all(len(cells) > 1 and not cells[0] for _, cells in rows):
        rows = [Row(line, cells[1:]) for line, cells in rows]
    return rows


def _filled_width(cells: list[str]) -> int:
    return next((k for k in range(len(cells), 0, -1) if cells[k - 1]), 1)


def _is_word(cell: str) -> bool:
    """Text that cannot be a number gone wrong."""
    if _DATE.fullmatch(cell):
        return True
    return not (is_number(cell) or _MISSING.fullmatch(cell) or _MISTYPED.fullmatch(cell))


def _is_wordy(row: Row) -> bool:
    return any(map(_is_word, row.cells)) and not any(map(is_number, row.cells))


def _first_data_row(rows: list[Row], hints: Collection[str]) -> int:
    """Titles hold words. One that holds numbers too must not look like a row of data."""
    numeric = [row for row in rows[-50:] if any(map(is_number, row.cells))]
    width = _filled_width(numeric[len(numeric) // 2].cells) if numeric else 0
    start = 0
    for k, row in enumerate(rows[:-1]):
        words, numbers = (sum(map(test, row.cells)) for test in (_is_word, is_number))
        # Column numbers, under an empty corner or a name.
        if _counts(row.cells[1:], 2) and not row.cells[0] and k == start:
            return k + 1
        if words and not numbers:
            start = k + 1
        elif not words:
            break
        elif k == start and (_filled_width(row.cells) != width or words > max(numbers, 1)):
            labelled = len(rows[k + 1].cells) > 1 and _is_word(rows[k + 1].cells[0])
            if words == 1 and (labelled or not _is_word(row.cells[0])) and numbers > 1:
                break
            start = k + 1
        elif k >= 20 or (k > start and start):
            break
    return 0 if "no-header" in hints else start


def _is_note(row: Row, first: Row) -> bool:
    """Words under the table, in fewer cells than it has or in a whole sentence."""
    filled = [cell for cell in row.cells if cell]
    return _is_wordy(row) and (len(filled) != len(first.cells) or " " in filled[0])


def _counts(cells: list[str], at_least: int) -> bool:
    """Whether they read 0, 1, 2, ... or 1, 2, 3, ..."""
    if len(cells) < at_least or cells[0] not in ("0", "1"):
        return False
    return all(cell == str(k) for k, cell in enumerate(cells, int(cells[0])))


def _are_fractions(cells: list[str]) -> bool:
    """Whether they are written otherwise than a counter is."""
    return not any(cell.lstrip("+-").isdigit() for cell in cells)


def _numbered_header(
    rows: list[Row], hints: Collection[str], remarks: list[str]
) -> tuple[list[Row], list[Row]]:
    """pandas heads its columns 0, 1, 2, ..., and writes every float with a point."""
    first, rest = rows[0], rows[1:]
    if "header" in hints and not rest:
        raise InputError("it holds a header and no data")
    if "header" in hints:
        return [first], rest
    if rest and _counts(first.cells, 1):
        stands_out = all(_are_fractions(row.cells) for row in rest[:100])
        if stands_out and first.cells[0] == "0" and len(first.cells) > 2:
            return [first], rest
        if len(first.cells) > 2 or (stands_out and first.cells[0] == "0"):
            remarks.append(
                f"line {first.line} taken as data (if it numbers the columns, pass --table header)"
            )
    return [], rows


def _has_index(
    body: list[Row], header: list[str] | None, hints: Collection[str], remarks: list[str]
) -> bool:
    column, width = [row.cells[0] for row in body], len(body[0].cells)
    if width == 1:
        return False
    if "index" in hints:
        return True
    if all(map(_is_word, column)) and (header or len(column) > 1):
        if _SUMMARIES.fullmatch(column[-1].rstrip(":")):
            raise InputError(f"line {body[-1].line} is headed {column[-1]!r}: save without it")
        return True
    is_counter = _counts(column, 2)
    if (header and _filled_width(header) > 1) or (header and width == 2):
        # R leaves out the heading of the row names, and pandas leaves it empty.
        heading = "" if _filled_width(header) == width - 1 and len(header) < width else header[0]
        if _INDEX_NAMES.fullmatch(heading):
            rising = all(map(str.isdigit, column)) and all(
                int(a) < int(b) for a, b in pairwise(column)
            )
            if is_counter or (rising and (header[0] == heading or width > 2)):
                return True
            if header[0] == heading or (width == 2 and all(map(str.isdigit, column))):
                raise _doubt(
                    "has no heading of its own" if not heading else f"is headed {heading!r}"
                )
        if len(header) >= width:
            if is_counter and len(body) > 2:
                remarks.append(
                    f"column 1, {header[0][:20]!r}, taken as data (or pass --table index)"
                )
            return False
    if is_counter and len(body) > 2:
        if all(_are_fractions(row.cells[1:]) for row in body[:100]):
            raise _doubt("counts the rows")
        remarks.append("column 1 taken as data (if it numbers the rows, pass --table index)")
    return False


def _doubt(why: str) -> InputError:
    return InputError(
        f"its first column {why}, so it may be a row index; pass --table index or --table no-index"
    )
