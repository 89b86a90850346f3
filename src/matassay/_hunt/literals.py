"""Source code that rebuilds an argument exactly: its values, its type and its layout."""

import base64
import math
import textwrap
import zlib
from typing import Any

import numpy as np

from .._core.layouts import Stored, is_half
from .points import Array

#: More entries than this are packed.
_MOST_SPELLED = 400

#: The functions that the code may call.
HELPERS = {
    "unpacked(": """def unpacked(dtype, shape, text):
    data = zlib.decompress(base64.b64decode(text))
    return np.frombuffer(data, dtype).reshape(shape).copy()""",
    "with_strides(": """def with_strides(array, steps):
    memory = np.zeros(1 + np.dot(steps, np.subtract(array.shape, 1)), array.dtype)
    view = np.ndarray(array.shape, array.dtype, memory, 0, np.multiply(steps, array.itemsize))
    view[...] = array
    return view""",
}


def assignment(name: str, stored: Stored) -> list[str]:
    lines = f"{name} = {_source(stored.value)}".splitlines()
    if not stored.steps or stored.is_contiguous:
        return lines
    if (array := stored.fresh()).flags.f_contiguous:
        return [*lines, f"{name} = np.asfortranarray({name})"]
    if np.flip(array).flags.c_contiguous:
        return [*lines, f"{name} = np.flip(np.flip({name}).copy())"]
    return [*lines, f"{name} = with_strides({name}, {list(stored.steps)})"]


def _source(value: Any) -> str:
    if hasattr(value, "tocsr"):
        return _sparse(value)
    if is_half(value):
        kind = "ml_dtypes.bfloat16" if value.dtype.name == "bfloat16" else "np.float16"
        return f"{_source(value.astype('float32'))}.astype({kind})"
    if isinstance(value, np.ndarray):
        return _dense(value) if value.size <= _MOST_SPELLED else _packed(value)
    if isinstance(value, list):
        return f"[{', '.join(map(_source, value))}]"
    if isinstance(value, tuple):
        return f"({', '.join(map(_source, value))}{',' * (len(value) == 1)})"
    if isinstance(value, np.number):
        return f"np.{value.dtype.name}({_numbers(value)})"
    return _numbers(value) if isinstance(value, float | complex) else repr(value)


def _sparse(A: Any) -> str:
    """From the arrays that it holds, since those may be unsorted or repeat an entry."""
    if A.format not in ("csr", "csc"):
        return f"{_sparse(A.tocsr())}.asformat({A.format!r})"
    parts = "".join(f"{_source(part)},\n" for part in (A.data, A.indices, A.indptr))
    shape = tuple(map(int, A.shape))
    return f"scipy.sparse.{type(A).__name__}((\n{textwrap.indent(parts, '    ')}), shape={shape})"


def _dense(array: Array) -> str:
    dtype = "" if array.dtype == float else f', dtype="{array.dtype.name}"'
    if not array.size:
        return f"np.zeros({array.shape}{dtype})"
    whole = f"np.array({_numbers(array[()])}{dtype})"
    if len(whole) <= 72:
        return whole
    parts = [f"{_numbers(row)}," for row in array]
    rows = "".join(
        textwrap.fill(
            part, 84, initial_indent=" " * 4, subsequent_indent=" " * 4, break_on_hyphens=False
        )
        + "\n"
        for part in (parts if array.ndim > 1 else [" ".join(parts)])
    )
    return f"np.array([\n{rows}]{dtype})"


def _packed(array: Array) -> str:
    text = base64.b64encode(zlib.compress(array.tobytes(), 9)).decode()
    rows = "".join(f"    {text[k : k + 76]}\n" for k in range(0, len(text), 76))
    return f'unpacked("{array.dtype.str}", {array.shape}, """\n{rows}""")'


def _numbers(value: Any) -> str:
    if np.ndim(value):
        return f"[{', '.join(map(_numbers, value))}]"
    if np.iscomplexobj(value):
        return f"complex({_numbers(value.real)}, {_numbers(value.imag)})"
    if not isinstance(value, float | np.floating):
        return str(value)
    if not math.isfinite(value):
        return f'float("{value}")'
    # The shortest text of a single, read as a double and rounded again, can be another single.
    return str(value) if type(value)(float(str(value))) == value else repr(float(value))
