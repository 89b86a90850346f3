"""Eigen's decompositions, through ctypes. It needs g++ and Eigen 3.4 (Debian's libeigen3-dev).

matassay run svd --plugin examples/eigen/eigen_plugin.py --impl eigen-bdcsvd
"""

import ctypes
import hashlib
import os
import shlex
import subprocess
from pathlib import Path

import numpy as np
from platformdirs import user_cache_path

import matassay


def build(source):
    """The shared library, compiled anew when the source, a header or CXXFLAGS has changed."""
    flags = shlex.split(os.environ.get("CXXFLAGS", "-O1"))
    command = ["g++", *flags, "-I/usr/include/eigen3", "-fPIC", source]
    text = subprocess.check_output([*command, "-E", "-P"])
    digest = hashlib.sha256(text + repr(flags).encode()).hexdigest()[:16]
    library = user_cache_path("matassay-eigen", ensure_exists=True) / f"{digest}.so"
    if not library.exists():
        # Another process must never load half a file.
        draft = library.with_suffix(f".{os.getpid()}")
        subprocess.check_call([*command, "-shared", "-o", draft])
        draft.replace(library)
    return ctypes.CDLL(library)


# On import, so that the compiler does not run against a call's time limit.
LIBRARY = build(Path(__file__).with_name("routines.cpp"))


class View(ctypes.Structure):
    _fields_ = (("data", ctypes.c_void_p), ("rows", ctypes.c_long), ("columns", ctypes.c_long))


def call(routine, inputs, *shapes):
    """The outputs of a routine, which have these shapes."""
    inputs = [np.asfortranarray(array, float) for array in inputs]
    # An entry that the routine leaves unset must not pass by luck.
    outputs = [np.full(shape, np.nan, order="F") for shape in shapes]
    views = [View(array.ctypes.data, *(*array.shape, 1)[:2]) for array in inputs + outputs]
    if info := getattr(LIBRARY, routine)(*views):
        raise np.linalg.LinAlgError(f"Eigen's {routine} stopped with info = {info}")
    return tuple(outputs) if len(outputs) > 1 else outputs[0]


def eigen(task, name, **declared):
    return matassay.implementation(
        task, name=f"eigen-{name}", dtypes="float64", source="Eigen", **declared
    )


# Limits that follow from the documented methods. Eigen's faults are left to fail.
GROWTH = {
    "pivot-growth": matassay.Known(
        "partial pivoting lets U grow like 2^n", {"backward error", "forward error", "finite"}
    )
}
RANK = {
    "rank-deficient, overdetermined": matassay.Known(
        "the noise in a zero pivot grows with the rows, and the default threshold does not",
        {"minimum norm", "forward error"},
    )
}


@eigen("solve", "partial-piv-lu", known=GROWTH)
def solve(A, b):
    return call("partial_piv_lu", [A, b], b.shape)


@eigen("inverse", "inverse", known=GROWTH)
def inverse(A):
    return call("inverse", [A], A.shape)


# By cofactors: the determinant cancels, and has the cube of the entries' scale.
@eigen("inverse", "inverse-3x3", requires="order=3, moderate-scale", claim="squared")
def inverse_3x3(A):
    return call("inverse_3x3", [A], A.shape)


@eigen("lstsq", "complete-orthogonal", requires="nonempty", known=RANK)
def lstsq(A, b):
    return call("complete_orthogonal", [A, b], A.shape[1:] + b.shape[1:])


@eigen("cholesky", "llt")
def cholesky(A):
    return call("llt", [A], A.shape)


@eigen("qr", "householder-qr")
def qr(A):
    (m, n), k = A.shape, min(A.shape)
    return call("householder_qr", [A], (m, k), (k, n))


@eigen("eigh", "self-adjoint", requires="nonempty")
def eigh(A):
    return call("self_adjoint", [A], len(A), A.shape)


def svd(routine, A):
    (m, n), k = A.shape, min(A.shape)
    return call(routine, [A], (m, k), k, (k, n))


@eigen("svd", "bdcsvd", requires="nonempty")
def bdcsvd(A):
    return svd("bdcsvd", A)


@eigen("svd", "jacobi-svd", requires="nonempty")
def jacobi_svd(A):
    return svd("jacobi_svd", A)
