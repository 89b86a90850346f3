"""Validating what goes into a task, and what an implementation gives back."""

from typing import Any

import numpy as np
import scipy.sparse

from matassay import InputError
from matassay._core.halves import WHY_NO_HALVES
from matassay._core.registry import HALVES

from .arithmetic import Array, exponent, norm, scaled, unit_roundoff
from .drawing import mirrored


def operands(**given: Any) -> list[Array]:
    """The named inputs as finite, nonempty arrays of one floating-point type."""
    arrays = {name: _finite_array(name, value) for name, value in given.items()}
    floats = [array.dtype for array in arrays.values() if array.dtype.kind in "fc"]
    dtype = np.result_type(*floats) if floats else np.dtype(float)
    halves = [array.dtype.name for array in arrays.values() if array.dtype.name in HALVES]
    if halves and all(other.itemsize == 2 for other in floats):
        raise InputError(
            f"{halves[0]} is not supported for this task: {WHY_NO_HALVES}; use single or double "
            "precision"
        )
    if dtype.name not in ("float32", "float64", "complex64", "complex128"):
        raise InputError(f"{dtype.name} is not supported: use single or double precision")
    return [array.astype(dtype.name, copy=False) for array in arrays.values()]


def real_vectors(**given: Any) -> list[Array]:
    """The named inputs as real vectors. A file may give one as a single row or column."""
    arrays = operands(**given)
    for name, array in zip(given, arrays, strict=True):
        if array.size != max(array.shape, default=1):
            raise InputError(f"{name} must be a vector, but has shape {array.shape}")
        if array.dtype.kind == "c":
            raise InputError(f"{name} must be real")
    return [array.ravel() for array in arrays]


def _finite_array(name: str, value: Any) -> Array:
    try:
        array = numbers(value)
    except ValueError as error:
        raise InputError(f"{name} {error}") from None
    if array.size == 0:
        raise InputError(f"{name} is empty")
    if not np.isfinite(array).all():
        where = tuple(np.argwhere(~np.isfinite(np.atleast_1d(array)))[0])
        what = "NaN" if np.isnan(np.atleast_1d(array)[where]) else "an infinity"
        raise InputError(f"{name} holds {what} at index {[int(i) for i in where]}")
    return array


def numbers(value: Any) -> Array:
    """`value` as a numeric array. The error's text follows the value's name."""
    if hasattr(value, "toarray"):
        value = value.toarray()
    try:
        array = np.asarray(value)
    except ValueError:
        raise ValueError("is ragged: its parts differ in shape") from None
    if array.dtype == object and not any(x is None or isinstance(x, str) for x in array.flat):
        try:
            array = array.astype(complex)
            array = array if array.imag.any() else array.real
        except (TypeError, ValueError, OverflowError):
            pass
    if array.dtype.kind not in "biufc" and array.dtype.name not in HALVES:
        if isinstance(value, np.ndarray) and array.dtype.kind == "V" and not array.dtype.names:
            raise ValueError(f"is of the type {array.dtype.name}, which is not supported")
        what = "None" if value is None else f"a {type(value).__name__}"
        raise ValueError(f"is {what}, not an array of numbers")
    return array


def as_csr(A: Any) -> Any:
    """A square matrix in canonical CSR form, with the 32-bit indices that libraries expect."""
    if not scipy.sparse.issparse(A):
        (A,) = operands(A=A)
    require_square(A)
    A = scipy.sparse.csr_array(A, copy=True)
    A.sum_duplicates()
    if max(A.nnz, A.shape[0]) < 2**31:
        A.indices, A.indptr = A.indices.astype(np.int32), A.indptr.astype(np.int32)
    if not np.isfinite(A.data).all():
        raise InputError("A holds a NaN or an infinity")
    return A


def require_matrix(A: Array, name: str = "A") -> None:
    if A.ndim != 2:
        raise InputError(f"{name} must be a matrix, but has shape {A.shape}")


def require_square(A: Array, name: str = "A") -> None:
    require_matrix(A, name)
    if A.shape[0] != A.shape[1]:
        raise InputError(f"{name} must be square, but is {A.shape[0]} x {A.shape[1]}")


def require_right_side(A: Array, b: Array) -> None:
    require_matrix(A)
    if b.ndim not in (1, 2):
        raise InputError(f"b must be a vector or a matrix, but has shape {b.shape}")
    if len(b) != len(A):
        raise InputError(f"mismatched input: A has {len(A)} rows, but b has {len(b)}")


def is_hermitian(A: Array) -> bool:
    return A.shape[0] == A.shape[1] and np.array_equal(A, A.conj().T)


def hermitian(A: Array, remarks: list[str]) -> Array:
    """A itself or, if only rounding keeps it from being Hermitian, its lower triangle mirrored."""
    require_square(A)
    if is_hermitian(A):
        return A
    unit = scaled(A, -exponent(A))
    asymmetry = norm(unit - unit.conj().T) / norm(unit)
    if asymmetry > 10 * len(A) * unit_roundoff(A.dtype):
        kind = "Hermitian" if A.dtype.kind == "c" else "symmetric"
        raise InputError(f"A is not {kind}: it differs by {asymmetry:.1e} of its norm")
    remarks.append("A is symmetric only up to rounding; its lower triangle was mirrored.")
    return mirrored(A)


def answer_array(name: str, value: Any, *shapes: tuple[int, ...]) -> Array:
    """One output of an implementation, copied into double precision."""
    try:
        array = numbers(value)
    except ValueError as error:
        raise ValueError(f"{name} {error}") from None
    if array.shape not in shapes:
        expected = " or ".join(map(str, dict.fromkeys(shapes)))
        raise ValueError(f"{name} has shape {array.shape}, not {expected}")
    return np.array(array, dtype=complex if array.dtype.kind == "c" else float)


def answer_parts(output: Any, *names: str) -> tuple[Any, ...]:
    """The outputs of an implementation that returns several."""
    stacked = isinstance(output, np.ndarray) and output.ndim > 1
    if (stacked or isinstance(output, tuple | list)) and len(output) == len(names):
        return tuple(output)
    got = f"{len(output)} values" if isinstance(output, tuple) else type(output).__name__
    raise ValueError(f"expected {', '.join(names)}, but got {got.removesuffix('Type')}")
