"""The linear regression files of NIST's Statistical Reference Datasets."""

import re
from fractions import Fraction
from typing import Any

import numpy as np

from .._errors import InputError


def recognizes(text: str) -> bool:
    return "NIST/ITL StRD" in text[:200]


def read(text: str) -> tuple[Any, Any, tuple[str, ...]]:
    """The design matrix, the response, and the certified parameters as printed."""
    if not re.search(r"Procedure:\s+Linear Least Squares", text):
        raise InputError("of NIST's files, only those for linear least squares can be read")
    lines = text.splitlines()
    parameters = re.findall(r"^\s*B(\d+)\s+(\S+)\s+\S+\s*$", "\n".join(lines), re.MULTILINE)
    declared = re.search(r"Data\s+\(lines\s+(\d+)\s+to\s+(\d+)\)", text)
    if not (parameters and declared):
        raise InputError("its header names no certified values or no data lines")
    first, last = map(int, declared.groups())
    rows = [line.split() for line in lines[first - 1 : last] if line.strip()]
    if len(rows) != last - first + 1 or len({len(row) for row in rows}) != 1:
        raise InputError(f"lines {first} to {last} should hold its data, but are short or ragged")
    data = [[Fraction(cell) for cell in row] for row in rows]
    terms = [int(index) for index, _ in parameters]
    predictors = len(data[0]) - 1
    if predictors != 1 and predictors != max(terms):
        raise InputError(f"its {predictors} predictors do not match its parameters")
    # Powers are taken exactly and rounded once, which loses the least.
    design = [
        [float(row[1] ** k if predictors == 1 or k == 0 else row[k]) for k in terms] for row in data
    ]
    certified = tuple(value for _, value in parameters)
    for value in certified:
        Fraction(value)
    return np.array(design), np.array([float(row[0]) for row in data]), certified
