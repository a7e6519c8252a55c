"""A way to pass many arrays to a kernel as cheaply as one number.

Numba passes a named tuple of arrays as hundreds of separate numbers, from Python and from kernel to
kernel. That makes every call slow to compile and slow to run. A `Pinned` object writes those
numbers to memory once, like a C struct, and kernels pass only a pointer to it. The code uses
Numba's low-level extension API. You need not read it to write a kernel.
"""

import functools
from dataclasses import dataclass, fields
from typing import Any

import numba
import numpy as np
from numba import types
from numba.core import cgutils
from numba.core.typing.templates import AttributeTemplate, infer_getattr
from numba.extending import (
    NativeValue,
    intrinsic,
    lower_getattr_generic,
    models,
    register_model,
    unbox,
)

from pcsrepro.engine.compiler import JIT_IS_DISABLED, kernel

_BYTES = 2048


@dataclass(frozen=True, eq=False)
class Pinned:
    """The base of a frozen dataclass whose fields kernels can read."""

    def __post_init__(self) -> None:
        if JIT_IS_DISABLED:
            return
        values = self._values()
        memory = np.empty(_BYTES, np.uint8)
        _pinning_kernel(type(self).__module__)(values, memory.ctypes.data)
        kind = _PinnedType(tuple(field.name for field in fields(self)), numba.typeof(values))
        vars(self).update(_numba_type_=kind, _memory=memory, address=memory.ctypes.data)

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), self._values()  # A copy has other addresses, so it is pinned anew.

    def _values(self) -> tuple[Any, ...]:
        return tuple(getattr(self, field.name) for field in fields(self))


class _PinnedType(types.Type):
    """The type that Numba gives a pinned object: a pointer, with named fields behind it."""

    def __init__(self, names: tuple[str, ...], kinds: types.BaseTuple) -> None:
        self.names, self.kinds = names, kinds
        super().__init__(f"Pinned({names}, {kinds})")


register_model(_PinnedType)(models.OpaqueModel)


@infer_getattr
class _FieldTypes(AttributeTemplate):
    key = _PinnedType

    def generic_resolve(self, kind: _PinnedType, name: str) -> Any:
        return dict(zip(kind.names, kind.kinds, strict=True)).get(name)


@lower_getattr_generic(_PinnedType)
def _read_field(context: Any, builder: Any, kind: _PinnedType, address: Any, name: str) -> Any:
    struct = builder.bitcast(address, context.get_value_type(kind.kinds).as_pointer())
    value = builder.load(cgutils.gep_inbounds(builder, struct, 0, kind.names.index(name)))
    # The field never changes, so the compiler may read it once and keep it in a register.
    value.set_metadata("invariant.load", builder.module.add_metadata([]))
    return value


@unbox(_PinnedType)
def _read_address(_: _PinnedType, pinned: Any, call: Any) -> NativeValue:
    address = call.pyapi.object_getattr_string(pinned, "address")
    memory = call.pyapi.long_as_voidptr(address)
    call.pyapi.decref(address)
    return NativeValue(memory)


@functools.cache
def _pinning_kernel(module: str) -> Any:
    """Return a kernel that writes values to an address, and is cached as one of `module`.

    To read a kernel's cache, Numba imports the classes of all the arguments that it has ever had.
    With a single kernel, the paper's methods would therefore import those of pcs+.
    """

    def pin(values: tuple[Any, ...], address: int) -> None:
        _write(values, address)

    pin.__module__ = module
    return kernel(pin)


@intrinsic
def _write(_: Any, values: Any, address: Any) -> Any:
    def generate(context: Any, builder: Any, _: Any, arguments: Any) -> None:
        native, target = arguments
        if context.get_abi_sizeof(native.type) > _BYTES:
            raise ValueError("too many fields to pin")
        builder.store(native, builder.inttoptr(target, native.type.as_pointer()))

    return types.void(values, address), generate
