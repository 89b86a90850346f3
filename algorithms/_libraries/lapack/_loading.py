"""Loading a shared library apart from all others in the process."""

import ctypes
import os
import sys
import threading
from contextlib import suppress
from ctypes import CDLL, byref, c_char_p, c_int, c_long, c_uint, c_void_p

_NEW_NAMESPACE, _ASK_NAMESPACE = -1, 1
#: Half of glibc's keys for thread-local data.
_RESERVED_KEYS = 512
#: The exit status of a process that the library ends, as LAPACK's own xerbla does.
STOPPED = 70


def load(path: str) -> CDLL:
    """The library with its own copies of its dependencies, where the system can do that.

    Only a namespace keeps apart two dependencies of the same name. glibc has about ten to give.
    """
    if sys.platform == "linux":
        with suppress(OSError, AttributeError):
            return _in_namespace(path)
    return CDLL(path, ctypes.RTLD_LOCAL | getattr(os, "RTLD_DEEPBIND", 0))


def _in_namespace(path: str) -> CDLL:
    system = CDLL(None)
    dlmopen = system.dlmopen
    dlmopen.argtypes, dlmopen.restype = (c_long, c_char_p, c_int), c_void_p

    def opened(namespace: int, name: str) -> CDLL:
        if not (handle := dlmopen(namespace, os.fsencode(name), os.RTLD_NOW)):
            raise OSError(f"cannot load {name} into a namespace")
        return CDLL(name, handle=handle)

    libc, namespace = opened(_NEW_NAMESPACE, "libc.so.6"), c_long()
    if system.dlinfo(c_void_p(libc._handle), _ASK_NAMESPACE, byref(namespace)):
        raise OSError("cannot identify the namespace")
    _prepare(libc)
    return opened(namespace.value, path)


def _prepare(libc: CDLL) -> None:
    """Let a second C library live beside the process's own."""
    # Both number their keys from zero, but a thread has only one table of values.
    for _ in range(_RESERVED_KEYS):
        libc.pthread_key_create(byref(c_uint()), None)
    # The first malloc serves the second's threads too, and takes no locks until it has seen one.
    thread = threading.Thread()
    thread.start()
    thread.join()
    # Fortran's STOP exits with status 0, which would pass for success.
    libc["__cxa_atexit"](libc["_exit"], c_void_p(STOPPED), None)


def address_of(library: CDLL, symbol: str) -> int | None:
    try:
        return ctypes.cast(library[symbol], c_void_p).value
    except AttributeError:
        return None


def file_of(address: int) -> str | None:
    """The loaded file that holds the address, if the system tells."""
    # The first of the four fields of Dl_info is the file's name.
    fields = (c_char_p * 4)()
    with suppress(AttributeError, OSError, TypeError):
        if CDLL(None).dladdr(c_void_p(address), fields) and fields[0]:
            return os.path.realpath(os.fsdecode(fields[0]))
    return None
