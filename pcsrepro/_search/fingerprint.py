"""A digest that changes whenever a setting, or the code behind a user's part, changes."""

import dis
import functools
import hashlib
import inspect
import pickle
import sys
import sysconfig
import types
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

_LIBRARY_FOLDERS = {sysconfig.get_path(name) for name in ("stdlib", "purelib", "platlib")}
_CLASS_BOOKKEEPING = {
    "__dict__",
    "__doc__",
    "__firstlineno__",
    "__module__",
    "__weakref__",
    "__slotnames__",
    "_abc_impl",
}


def fingerprint(value: Any) -> str:
    """Follows a function into its defaults, its closure and the globals that it reads. Where it
    is defined does not count, so a cell that is run again gives the same digest."""
    return hashlib.sha256(repr(_essence(value, [])).encode()).hexdigest()[:20]


def _essence(value: Any, within: list[int]) -> Any:
    """`value` as nested plain data whose repr is the same in every process."""
    if value is None or isinstance(value, str | bytes | int | float | complex | np.generic):
        return value
    if id(value) in within:
        return "itself"
    inner = functools.partial(_essence, within=[*within, id(value)])
    if isinstance(value, np.ndarray) and not value.dtype.hasobject:
        return str(value.dtype), value.shape, hashlib.sha256(value.tobytes()).hexdigest()
    if isinstance(value, list | tuple):
        return [inner(item) for item in value]
    if isinstance(value, set | frozenset):
        return sorted(repr(inner(item)) for item in value)
    if isinstance(value, dict):
        return [(inner(key), inner(item)) for key, item in value.items()]
    if isinstance(value, types.CodeType):
        return value.co_code, value.co_names, value.co_argcount, inner(value.co_consts)
    if isinstance(value, types.ModuleType):
        if _is_library(value.__name__):
            return value.__name__
        return inner({name: item for name, item in vars(value).items() if name[:2] != "__"})
    if isinstance(value, functools.partial):
        return inner([value.func, value.args, value.keywords])
    if inspect.ismethod(value):
        return inner([value.__func__, value.__self__])
    if isinstance(value, property):
        return inner(value.fget)
    if hasattr(value, "py_func"):
        return inner(value.py_func)
    if inspect.isfunction(value):
        closure = [cell.cell_contents for cell in value.__closure__ or ()]
        # A decorator's wrapper carries the module name of the function that it wraps.
        if _is_library(value.__globals__.get("__name__")):
            return value.__module__, value.__qualname__, inner(closure)
        read = {name: value.__globals__.get(name) for name in _globals_read(value.__code__)}
        return inner([value.__code__, value.__defaults__, value.__kwdefaults__, closure, read])
    if inspect.isclass(value):
        if _is_library(value.__module__):
            return value.__module__, value.__qualname__
        members = sorted((k, v) for k, v in vars(value).items() if k not in _CLASS_BOOKKEEPING)
        return inner([value.__bases__, members])
    if hasattr(value, "_fingerprint"):
        return value._fingerprint
    if hasattr(value, "__wrapped__"):
        return inner(value.__wrapped__)
    if not _is_library(type(value).__module__) and hasattr(value, "__dict__"):
        return inner([type(value), vars(value)])
    try:
        return inner(type(value)), hashlib.sha256(pickle.dumps(value)).hexdigest()
    except (pickle.PicklingError, TypeError, AttributeError):
        return repr(value)  # usually with an address, and so never taken for another value


def _globals_read(code: types.CodeType) -> Iterator[str]:
    for instruction in dis.get_instructions(code):
        if instruction.opname in ("LOAD_GLOBAL", "LOAD_NAME"):
            yield instruction.argval
    for constant in code.co_consts:
        if isinstance(constant, types.CodeType):
            yield from _globals_read(constant)


def _is_library(module_name: str | None) -> bool:
    """Whether the module is ours, Python's or an installed one, and so known by its name."""
    package = (module_name or "__main__").partition(".")[0]
    if package == "pcsrepro" or package in sys.stdlib_module_names:
        return True
    file = None if package == "__main__" else getattr(sys.modules.get(package), "__file__", None)
    return bool(file) and any(Path(str(file)).is_relative_to(f) for f in _LIBRARY_FOLDERS)
