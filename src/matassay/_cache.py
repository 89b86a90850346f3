"""The disk cache of references: gzipped JSON, one file for each hash of the input."""

import gzip
import hashlib
import json
import os
import zlib
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np
from mpmath import mp
from mpmath.libmp import MPZ
from platformdirs import user_cache_path

from ._files import write_atomically


def cache_directory() -> Path:
    return Path(os.environ.get("MATASSAY_CACHE_DIR") or user_cache_path("matassay")) / "references"


def cached(key: Any, compute: Callable[[], Any]) -> Any:
    """The value stored under `key`. A missing or damaged entry is computed and stored."""
    digest = fingerprint(key)
    path = cache_directory() / f"{digest}.json.gz"
    # gzip's checksum catches damage; the stored digest catches a file under the wrong name.
    with suppress(OSError, EOFError, zlib.error, ValueError, LookupError, TypeError):
        entry = json.loads(gzip.decompress(path.read_bytes()))
        if entry["key"] == digest:
            return _decode(entry["value"])
    value = compute()
    # A cache that cannot be written, or cannot hold this kind of value, costs only time.
    with suppress(OSError, TypeError):
        text = json.dumps({"key": digest, "value": _encode(value)})
        path.parent.mkdir(parents=True, exist_ok=True)
        write_atomically(path, gzip.compress(text.encode(), compresslevel=1))
    return value


def fingerprint(value: Any) -> str:
    """A hash of nested tuples, mappings, arrays and plain values."""
    digest = hashlib.sha256()
    for piece in _pieces(value):
        digest.update(len(piece).to_bytes(8, "little") + piece)
    return digest.hexdigest()


def _pieces(value: Any) -> Iterator[bytes]:
    if isinstance(value, Mapping):
        value = sorted(value.items())
    if isinstance(value, np.ndarray) and value.dtype == object:
        value = (value.shape, value.ravel().tolist())
    if isinstance(value, tuple | list):
        yield f"sequence {len(value)}".encode()
        for item in value:
            yield from _pieces(item)
    elif isinstance(value, np.ndarray):
        yield f"array {value.dtype.str} {value.shape}".encode()
        yield value.tobytes()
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
