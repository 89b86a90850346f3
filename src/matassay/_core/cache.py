"""The disk cache: gzipped JSON, a file for each entry, safe to share among runs."""

import gzip
import hashlib
import json
import os
import re
import zlib
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from dataclasses import fields, is_dataclass
from pathlib import Path
from typing import Any

import numpy as np
from mpmath import mp
from mpmath.libmp import MPZ
from platformdirs import user_cache_path

from .files import write_atomically

#: The cache's folders, and what each holds.
SHELVES = {
    "references": "references",
    "verdicts": "verdicts on answers seen before",
    "unfinished": "unfinished runs, for --resume",
    "paces": "this machine's pace in recent runs",
    "sent": "source files sent to cluster workers",
}
#: Only files named by a hash are ours: the directory may have been chosen carelessly.
_OWN_NAME = re.compile(r"\.?[0-9a-f]{32,64}\b")


def cache_root() -> Path:
    return Path(os.environ.get("MATASSAY_CACHE_DIR") or user_cache_path("matassay"))


def shelved_files(shelf: str) -> dict[Path, int]:
    """Their sizes in bytes."""
    folder, sizes = cache_root() / shelf, {}
    for path in folder.rglob("*"):
        # Another run may be replacing it just now.
        with suppress(OSError):
            if _OWN_NAME.match(path.relative_to(folder).parts[0]) and path.is_file():
                sizes[path] = path.stat().st_size
    return sizes


def cached(key: Any, compute: Callable[[], Any]) -> Any:
    """The reference stored under `key`. A missing or damaged entry is computed and stored."""
    digest = fingerprint(key)
    with suppress(ValueError, LookupError, TypeError):
        if (stored := read_entry("references", digest, digest)) is not None:
            return _decode(stored)
    value = compute()
    # A kind of value that the cache cannot hold costs only time.
    with suppress(TypeError):
        write_entry("references", digest, digest, _encode(value))
    return value


def read_entry(shelf: str, name: str, key: str) -> Any:
    """None if it is missing, damaged, or stored under another key."""
    # gzip's checksum catches damage; the stored key catches a file under the wrong name.
    with suppress(OSError, EOFError, zlib.error, ValueError, LookupError, TypeError):
        entry = json.loads(gzip.decompress(_entry_path(shelf, name).read_bytes()))
        if entry["key"] == key:
            return entry["value"]
    return None


def write_entry(shelf: str, name: str, key: str, value: Any) -> None:
    """A cache that cannot be written costs only time."""
    path = _entry_path(shelf, name)
    text = json.dumps({"key": key, "value": value}, default=lambda number: number.item())
    with suppress(OSError):
        path.parent.mkdir(parents=True, exist_ok=True)
        write_atomically(path, gzip.compress(text.encode(), compresslevel=1))


def _entry_path(shelf: str, name: str) -> Path:
    return cache_root().joinpath(shelf, f"{name}.json.gz")


def fingerprint(value: Any) -> str:
    """A hash of nested tuples, mappings, arrays and plain values."""
    digest = hashlib.sha256()
    for piece in _pieces(value):
        digest.update(len(piece).to_bytes(8, "little"))
        digest.update(piece)
    return digest.hexdigest()


def _pieces(value: Any) -> Iterator[bytes | memoryview]:
    if is_dataclass(value) and not isinstance(value, type):
        # Its repr would abridge the arrays in it.
        value = (type(value).__name__, [getattr(value, field.name) for field in fields(value)])
    elif isinstance(value, Mapping):
        value = sorted(value.items())
    if isinstance(value, np.ndarray) and value.dtype == object:
        value = (value.shape, value.ravel().tolist())
    if isinstance(value, tuple | list):
        yield f"sequence {len(value)}".encode()
        for item in value:
            yield from _pieces(item)
    elif isinstance(value, np.ndarray):
        yield f"array {value.dtype.str} {value.shape}".encode()
        is_plain = type(value) is np.ndarray and value.dtype.kind in "fc"
        # The same bytes either way, but a large matrix is not copied.
        yield value.ravel().view(np.uint8).data if is_plain else value.tobytes()
    elif hasattr(value, "tocoo"):
        sparse = value.tocoo()
        yield from _pieces(("sparse", sparse.shape, sparse.row, sparse.col, sparse.data))
    else:
        # The repr of an mpmath number depends on the working precision; its parts do not.
        yield repr(getattr(value, "_mpf_", getattr(value, "_mpc_", value))).encode()


def _encode(value: Any) -> Any:
    if hasattr(value, "_mpf_"):
        sign, mantissa, exponent, bits = value._mpf_
        return [sign, f"{mantissa:x}", int(exponent), int(bits)]
    if hasattr(value, "_mpc_"):
        return [_encode(value.real), _encode(value.imag)]
    if isinstance(value, np.ndarray) and value.dtype == object:
        return {"shape": value.shape, "entries": [_encode(entry) for entry in value.flat]}
    if type(value) is tuple:
        return {"parts": [_encode(part) for part in value]}
    if value is None or type(value) in (bool, int, float, str):
        return value
    raise TypeError(f"cannot store a {type(value).__name__}")


def _decode(stored: Any) -> Any:
    if isinstance(stored, list):
        if len(stored) == 2:
            return mp.make_mpc((_decode(stored[0])._mpf_, _decode(stored[1])._mpf_))
        sign, mantissa, exponent, bits = stored
        return mp.make_mpf((sign, MPZ(int(mantissa, 16)), exponent, bits))
    if not isinstance(stored, dict):
        return stored
    if "parts" in stored:
        return tuple(_decode(part) for part in stored["parts"])
    return np.fromiter(map(_decode, stored["entries"]), dtype=object).reshape(stored["shape"])
