"""Finding out what a file holds. A child process loads it, since loading runs its code."""

import json
import mmap
import os
import re
import signal
import subprocess
import sys
from collections.abc import Iterator
from contextlib import suppress
from ctypes import c_char_p, c_void_p
from pathlib import Path
from typing import Any

import numpy as np

from matassay import InputError

from ._build import LETTERS, Build, library_at, typed_name
from ._frame import Frame
from ._loading import address_of, file_of
from ._routines import ENTRIES, dtypes_of

_SECONDS = 60
#: By these a BLAS is recognized, whether or not a task uses them.
_BLAS = ("gemm", "copy", "scal", "axpy", "gemv", "trsm", "nrm2")
#: Tried without a look at the file, which may only pass on what a dependency has.
_USUAL = [("", "_"), ("", "_64_"), ("", "64_"), ("", "")]
_CHILD = f"""
import json, sys
path, sys.path[:] = json.loads(sys.argv[1])
from {__name__} import report
report(path)
"""


def examine(path: str) -> Build:
    file = Path(path).expanduser()
    if not file.is_file():
        raise InputError(f"{path}: {'not a file' if file.exists() else 'no such file'}")
    request = json.dumps([str(file.resolve()), list(map(str, sys.path))])
    try:
        child = subprocess.run(
            [sys.executable, "-P", "-c", _CHILD, request],
            stdin=subprocess.DEVNULL,
            capture_output=True,
            timeout=_SECONDS,
            check=False,
        )
    except subprocess.TimeoutExpired:
        raise InputError(f"{path} did not load and answer within {_SECONDS} s") from None
    if not child.stdout:
        code, said = child.returncode, child.stderr.decode(errors="replace").strip().splitlines()
        how = [signal.strsignal(-code) if code < 0 else f"exit status {code}", *said[-1:]]
        raise InputError(f"{path} ended the process that tried it ({': '.join(map(str, how))})")
    found = json.loads(child.stdout)
    if isinstance(found, str):
        raise InputError(f"{path} {found}")
    *facts, names, providers = found
    return Build._make([*facts, tuple(names), tuple(map(tuple, providers))])


def report(path: str) -> None:
    """The child's part: print the `Build`, or what is wrong with the file."""
    with os.fdopen(os.dup(1), "w") as channel:
        # The library may print too.
        os.dup2(2, 1)
        json.dump(_described(path), channel)
    os._exit(0)


def _described(path: str) -> Build | str:
    try:
        library_at(path, ())
    except OSError as error:
        reason = " ".join(str(error).removeprefix(f"{path}: ").split())
        return f"cannot be loaded as a shared library: {reason}"
    candidates = [_with_names(Build(path, *pair)) for pair in dict.fromkeys(_decorations(path))]
    # What the file itself defines counts before what it only links to.
    build = max(candidates, key=lambda b: (path in _files(b).values(), len(b.names)))
    if not build.names:
        return "has no BLAS or LAPACK routine with the Fortran interface, such as dgemm_ or dgesv_"
    files = _files(build)
    providers = {file: build.symbol(name) for name, file in files.items() if file}
    bits = _bits_of_info(build) or _bits_of_length(build)
    version = ", ".join(_version(build, bits, files))
    pairs = tuple((symbol, file) for file, symbol in providers.items())
    return build._replace(bits=bits or build.bits, version=version, providers=pairs)


def _decorations(path: str) -> Iterator[tuple[str, str]]:
    """Prefixes and suffixes to try: the usual ones, and those around a name in the file."""
    yield from _USUAL
    # Without the last underscore a prefixed name is a C function, like cblas_dgemm.
    pattern = re.compile(rb"\0(\w*?)[sdcz](?:gemm|gesv|getrf|potrf|syev)(_|_?64_)\0")
    with (
        Path(path).open("rb") as file,
        mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as data,
    ):
        for word in (b"gemm", b"gesv", b"getrf", b"potrf", b"syev"):
            at = 0
            while (at := data.find(word, at + 1)) > 0:
                match = pattern.match(data, data.rfind(b"\0", 0, at))
                if match and not re.search(rb"(?i)cblas|lapacke|clapack", match[1]):
                    yield match[1].decode(), match[2].decode()


def _with_names(build: Build) -> Build:
    wanted = dict.fromkeys([*_BLAS, *(name for entry in ENTRIES for name in entry.calls)])
    names = (typed_name(name, dtype) for name in wanted for dtype in LETTERS)
    return build._replace(names=tuple(name for name in names if _address(build, name)))


def _address(build: Build, name: str) -> int:
    return address_of(library_at(build.path, ()), build.symbol(name)) or 0


def _files(build: Build) -> dict[str, str | None]:
    return {name: file_of(_address(build, name)) for name in build.names}


class _Measured(Exception):
    """Carries the width of INFO out of a layout."""


class _FirstCall(Frame):
    """Makes a layout's first LAPACK call at once, to see how much of a wide INFO it writes."""

    def lapack(self, name: str, *args: Any, **options: Any) -> None:
        super().lapack(name, *args, **options)
        self._query(typed_name(name, self.dtype.name), args)

    def _query(self, name: str, args: tuple[Any, ...]) -> None:
        info = self.integers("INFO", 1, 1 << 48)
        function, arguments = self._bound(name, (*args, info))
        function(*arguments)
        raise _Measured(32 if info.value[0] >> 48 == 1 else 64)


def _bits_of_info(build: Build) -> int | None:
    """A small 64-bit integer reads the same as a 32-bit one, so the call is sound in both."""
    for entry in ENTRIES:
        for dtype in dtypes_of(entry, build):
            one = np.ones((1, 1), dtype)
            # A layout that takes other arguments than these does not serve.
            for args in ([one], [one, one]):
                try:
                    with suppress(TypeError, ValueError):
                        entry.layout(_FirstCall(build, dtype), *args)
                except _Measured as measured:
                    return measured.args[0]
    return None


def _bits_of_length(build: Build) -> int | None:
    """This length is 1 in 32 bits. In 64 it is negative, and BLAS does nothing."""
    length = 1 - (1 << 32)
    for dtype in LETTERS:
        frame = Frame(build, dtype)
        x, y = frame.vector("X", 1), frame.vector("Y", 1)
        x.value[0], y.value[0] = 2, 1
        for name, args in {"copy": (x, 1, y, 1), "scal": (x, y, 1)}.items():
            if typed_name(name, dtype) in build.names:
                frame.blas(name, length, *args)
                frame.run()
                return 32 if y.value[0] == 2 else 64
    return None


def _version(build: Build, bits: int | None, files: dict[str, str | None]) -> Iterator[str]:
    if _address(build, "ilaver"):
        numbers = np.zeros((3, 1), np.int64)
        build.function("ilaver")(*(c_void_p(number.ctypes.data) for number in numbers))
        yield "LAPACK " + ".".join(map(str, numbers.flat))
    blas = {typed_name(name, dtype) for name in _BLAS for dtype in LETTERS}
    elsewhere = {
        "BLAS" if name in blas else "LAPACK": file
        for name, file in files.items()
        if file and file != build.path
    }
    yield from (f"{part} from {file}" for part, file in elsewhere.items())
    if config := build.c_function("openblas_get_config", c_char_p):
        yield " ".join(config().decode(errors="replace").split())
    yield f"{bits}-bit integers" if bits else "integers of unknown width"
