"""Hand a kernel many arrays at the price of one.

On every call, Numba works out the type of each array in a named tuple, and where its data lie. For
a `Workspace` that takes longer than a step of path-relinking. A `Pinned` object does it once.
"""

from typing import Any, ClassVar

import numba
import numpy as np
from numba import types
from numba.extending import NativeValue, intrinsic, models, register_model, unbox

from pcsrepro.engine.compiler import kernel

_BYTES = 2048


class Pinned:
    """The base of a frozen dataclass that kernels see as a named tuple."""

    _fields: ClassVar[tuple[str, ...]]

    def __init_subclass__(cls) -> None:
        cls._fields = tuple(cls.__annotations__)

    def __post_init__(self) -> None:
        values, memory = self._values(), np.empty(_BYTES, np.uint8)
        _pin(values, memory.ctypes.data)
        kind = _PinnedType(numba.typeof(values).types, type(self))
        vars(self).update(_numba_type_=kind, _memory=memory, address=memory.ctypes.data)

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), self._values()  # a copy has other addresses

    def _values(self) -> tuple[Any, ...]:
        return tuple(getattr(self, name) for name in self._fields)


class _PinnedType(types.NamedTuple):
    pass


register_model(_PinnedType)(models.TupleModel)


@kernel
def _pin(values: tuple[Any, ...], address: int) -> None:
    _write(values, address)


@intrinsic
def _write(_: Any, values: Any, address: Any) -> Any:
    def generate(context: Any, builder: Any, _: Any, arguments: Any) -> None:
        native, target = arguments
        if context.get_abi_sizeof(native.type) > _BYTES:
            raise ValueError("too many fields to pin")
        builder.store(native, builder.inttoptr(target, native.type.as_pointer()))

    return types.void(values, address), generate


@unbox(_PinnedType)
def _read(kind: _PinnedType, pinned: Any, call: Any) -> NativeValue:
    address = call.pyapi.object_getattr_string(pinned, "address")
    memory = call.pyapi.long_as_voidptr(address)
    call.pyapi.decref(address)
    layout = call.context.get_value_type(kind)
    return NativeValue(call.builder.load(call.builder.bitcast(memory, layout.as_pointer())))
