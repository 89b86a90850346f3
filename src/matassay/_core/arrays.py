"""Other libraries' arrays: handing them to a function, waiting for them, and reading them back."""

import sys
from collections.abc import Callable, Iterator, Mapping
from contextlib import AbstractContextManager, nullcontext, suppress
from functools import cache
from importlib import import_module
from numbers import Number
from typing import Any

import numpy as np
from array_api_compat import array_namespace, to_device

from .errors import InputError, one_line

_PLAIN = (np.ndarray, np.generic, Number, str, type(None))
#: The packages of the libraries that need more than the array API says.
_PACKAGES = {"torch": "torch", "jax": "jax", "jaxlib": "jax"}


class Arrays:
    """The arrays of a module that follows the array API, on a device."""

    def __init__(self, module: str, device: str) -> None:
        self.module = import_module(module)
        self.device = device or None

    def require_usable(self) -> None:
        self.convert(np.zeros(1, "float32"))

    def convert(self, array: Any) -> Any:
        """DLPack keeps the strides, but importers may abort on negative ones."""
        if min(array.strides, default=0) < 0:
            array = array.copy("K")
        namespace = self._namespace()
        try:
            converted = namespace.from_dlpack(array)
        except (AttributeError, BufferError, TypeError, ValueError, RuntimeError):
            converted = namespace.asarray(array)
        return to_device(converted, self._device()) if self.device else converted

    def scope(self, dtypes: Any) -> AbstractContextManager[Any]:
        """The settings under which arrays of these types keep their precision."""
        return nullcontext()

    @cache  # noqa: B019
    def _namespace(self) -> Any:
        try:
            return array_namespace(self.module.asarray([1.0]))
        except TypeError:
            return self.module

    def _device(self) -> Any:
        with suppress(AttributeError, StopIteration):
            devices = self._namespace().__array_namespace_info__().devices()
            return next(device for device in devices if str(self.device) in str(device))
        return self.device


class _Torch(Arrays):
    def convert(self, array: Any) -> Any:
        if array.dtype.name == "bfloat16":
            return self.convert(array.view("int16")).view(self.module.bfloat16)
        tensor = self.module.from_dlpack(
            array.copy("K") if min(array.strides, default=0) < 0 else array
        )
        if not self.device:
            return tensor
        # Tensor.to would close the gaps.
        options = {"dtype": tensor.dtype, "device": self.device}
        return self.module.empty_strided(tensor.shape, tensor.stride(), **options).copy_(tensor)


class _Jax(Arrays):
    def require_usable(self) -> None:
        # Making an array starts JAX's threads, after which the process cannot fork.
        if self.device:
            self._device()

    def convert(self, array: Any) -> Any:
        """JAX has no layouts."""
        return self.module.device_put(array.copy(), self._device() if self.device else None)

    def scope(self, dtypes: Any) -> AbstractContextManager[Any]:
        if not {dtype.name for dtype in dtypes} & {"float64", "complex128", "int64"}:
            return nullcontext()
        home = self.module if hasattr(self.module, "enable_x64") else import_module(_OLD_JAX)
        return home.enable_x64(True)

    def _device(self) -> Any:
        platform, _, index = str(self.device).partition(":")
        return self.module.devices(platform)[int(index or 0)]


_OLD_JAX = "jax.experimental"


@cache
def arrays_named(name: str) -> Arrays | None:
    """For ``MODULE[:DEVICE]``. None stands for NumPy's."""
    module, _, device = name.partition(":")
    if name in ("", "numpy"):
        return None
    module = "jax" if module == "jax.numpy" else module
    try:
        arrays = {"torch": _Torch, "jax": _Jax}.get(module, Arrays)(module, device)
        arrays.require_usable()
    except Exception as error:
        raise InputError(f"cannot make {name} arrays: {why_not(module, error)}") from None
    return arrays


def why_not(module: str, error: Exception) -> str:
    if isinstance(error, ModuleNotFoundError) and f"{module}.".startswith(f"{error.name}."):
        return f"{error.name} is not installed"
    return one_line(error)


def arrays_of_function(function: Any) -> str:
    """``"torch"`` or ``"jax"``, for what they define or compile."""
    function = getattr(function, "func", function)
    homes = [getattr(function, "__module__", None), *(c.__module__ for c in type(function).__mro__)]
    homes += ["torch"] * hasattr(function, "_torchdynamo_orig_callable")
    return next(filter(None, (_PACKAGES.get(str(home).partition(".")[0]) for home in homes)), "")


def arrays_of_values(values: Any) -> str:
    """The name for `arrays_named` of the first that belongs to another library."""
    for value in filter(_is_foreign, leaves(values)):
        package = type(value).__module__.partition(".")[0]
        if package in _PACKAGES and _PACKAGES[package] == "jax":
            device = min(value.devices(), key=str)
            return "jax" if device.platform == "cpu" else f"jax:{device.platform}:{device.id}"
        if is_tensor(value):
            return "torch" if value.device.type == "cpu" else f"torch:{value.device}"
        with suppress(TypeError):
            return str(array_namespace(value).__name__)
    return ""


def to_numpy(value: Any) -> Any:
    """With every array of another library, in any tuple, list or dictionary, made NumPy's."""
    return mapped(lambda leaf: _to_numpy(leaf) if _is_foreign(leaf) else leaf, value)


def _to_numpy(array: Any) -> Any:
    if is_tensor(array):
        torch, tensor = sys.modules["torch"], array.detach().cpu().resolve_conj().resolve_neg()
        if tensor.layout is not torch.strided:
            tensor = tensor.to_dense()
        if tensor.dtype is torch.bfloat16:
            return tensor.view(torch.int16).numpy().view(import_module("ml_dtypes").bfloat16)
        return tensor.numpy()
    with suppress(BufferError, TypeError, ValueError, RuntimeError):
        return np.asarray(array)
    try:
        return np.from_dlpack(array, device="cpu")
    except (BufferError, TypeError, ValueError, RuntimeError):
        return np.asarray(to_device(array, "cpu"))


def replica(tensor: Any) -> Any:
    """A copy with the same strides, offset, lazy conjugation and need for gradients."""
    torch, plain = sys.modules["torch"], tensor.detach()
    if tensor.layout is not torch.strided:
        return plain.clone()
    memory = plain.new_empty(0).set_(plain.untyped_storage())
    memory = memory.requires_grad_(tensor.requires_grad).clone()
    copy = memory.as_strided(tensor.shape, tensor.stride(), tensor.storage_offset())
    copy = copy.conj() if tensor.is_conj() else copy
    return torch._neg_view(copy) if tensor.is_neg() else copy


def wait_for(output: Any, depth: int = 3) -> bool:
    """Finish an answer that is computed in the background or on demand. False if none is."""
    if isinstance(output, _PLAIN) or not depth:
        return False
    if hasattr(output, "block_until_ready"):
        output.block_until_ready()
    elif is_tensor(output):
        if output.is_cpu:
            return False
        sys.modules["torch"].get_device_module(output.device).synchronize()
    elif isinstance(output, tuple | list):
        return sum(wait_for(part, depth - 1) for part in _parts(output)) > 0
    elif isinstance(output, Mapping):
        return wait_for(tuple(output.values()), depth)
    elif hasattr(getattr(output, "device", None), "synchronize"):
        output.device.synchronize()
    elif _is_foreign(output) or hasattr(output, "__array__") or hasattr(output, "__float__"):
        # What cannot be converted is reported when the answer is read.
        with suppress(Exception):
            is_array = _is_foreign(output) or hasattr(output, "__array__")
            _to_numpy(output) if is_array else float(output)
    else:
        names = [*getattr(output, "__dict__", ()), *getattr(output, "__slots__", ())]
        return wait_for(tuple(getattr(output, name, None) for name in names), depth)
    return True


def refuses_by_nan(output: Any) -> bool:
    """Compiled JAX code cannot raise, and documents NaN as its way to refuse an input."""
    kind = getattr(sys.modules.get("jax"), "Array", None)
    return kind is not None and any(isinstance(leaf, kind) for leaf in leaves(output))


def forbids_forking() -> bool:
    """Whether a library has started threads or a device that a forked process would lack."""
    bridge, torch = sys.modules.get("jax._src.xla_bridge"), sys.modules.get("torch")
    if sys.modules.get("jax") and getattr(bridge, "_backends", True):
        return True
    return bool(torch and (torch.cuda.is_initialized() or torch.get_num_threads() > 1))


def leaves(value: Any) -> Iterator[Any]:
    if isinstance(value, tuple | list | dict):
        for part in _parts(value):
            yield from leaves(part)
    else:
        yield value


def mapped(change: Callable[[Any], Any], value: Any) -> Any:
    """`value` itself, if no leaf changes."""
    if not isinstance(value, tuple | list | dict):
        return change(value)
    old = _parts(value)
    new = [mapped(change, part) for part in old]
    if all(now is was for now, was in zip(new, old, strict=True)):
        return value
    if isinstance(value, dict):
        return type(value)(zip(value, new, strict=True))
    if hasattr(value, "_make"):
        return value._make(new)
    return tuple(new) if isinstance(value, tuple) else new


def _parts(value: Any) -> list[Any]:
    """None of a list of numbers, which may be long."""
    if isinstance(value, dict):
        return list(value.values())
    return [] if len(value) > 8 and isinstance(value[0], Number) else list(value)


def _is_foreign(value: Any) -> bool:
    marks = ("__dlpack__", "__array_namespace__")
    return not isinstance(value, _PLAIN) and any(hasattr(type(value), mark) for mark in marks)


def is_tensor(value: Any) -> bool:
    return isinstance(value, getattr(sys.modules.get("torch"), "Tensor", ()))
