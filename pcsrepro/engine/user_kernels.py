"""Keep the machine code of a user's own Numba kernels in step with their source.

Numba builds into a kernel the helpers and the global values that it reads. After an edit to one
cell of a notebook, the kernels of the other cells would therefore still run the old code.
"""

import gc
import sys
import weakref
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from types import FunctionType, ModuleType
from typing import Any

import numba
from numba.core import event
from numba.core.compiler_lock import global_compiler_lock
from numba.core.errors import TypingError
from numba.extending import is_jitted

from pcsrepro.engine.fingerprint import fingerprint_if_sure, fixed_signatures, globals_read

# For each kernel, what it was made of in its last run, and the signatures that it had after that.
_last_runs: Any = weakref.WeakKeyDictionary()


@contextmanager
def current_machine_code(parts: Any) -> Iterator[None]:
    """Have each kernel that `parts` can reach compiled again, if it may hold old code."""
    kernels = kernels_in(parts)
    if not kernels:
        yield
        return
    with global_compiler_lock:  # The budget's clock stands still meanwhile.
        reached = {kernel: _reached(kernel) for kernel in kernels}
        # A caller reaches more than its helpers do, so they are renewed before it.
        kernels.sort(key=lambda kernel: len(reached[kernel]))
        contents = {kernel: _renew_if_stale(kernel, reached[kernel]) for kernel in kernels}
    try:
        with _handling_compile_errors(kernels):
            yield
    finally:
        for kernel, content in contents.items():
            _last_runs[kernel] = content, kernel.signatures


def kernels_in(parts: Any) -> list[Any]:
    """List the user's kernels that `parts` can reach."""
    return list(filter(is_jitted, _reached(parts)))


def _renew_if_stale(kernel: Any, reached: list[Any]) -> tuple[Any, ...]:
    """Bring a kernel up to date, and return what it is now made of."""
    code = fingerprint_if_sure(kernel.py_func)
    # To Numba, a named tuple that is defined again is another type, even if it has not changed.
    content = code, {value for value in reached if isinstance(value, type)}
    # A signature that is new since the last run was compiled from values that we did not see.
    if _last_runs.pop(kernel, None) != (content, kernel.signatures) or code is None:
        if not fixed_signatures(kernel):
            kernel.overloads.clear()  # The edit may not suit them, so the next call will compile.
        kernel.recompile()  # This also empties Numba's cache on disk.
    return content


@contextmanager
def _handling_compile_errors(kernels: list[Any]) -> Iterator[None]:
    """Name the kernel in which an error of the compiler arose, and let the user try again."""
    with event.install_recorder("numba:compile") as recorder:
        try:
            yield
        except Exception as error:
            ends = [each.data for _, each in recorder.buffer if each.is_end]
            # Numba's `is_failed` is false even after a failure, so we see what was not compiled.
            failures = [
                end for end in ends if tuple(end["args"]) not in end["dispatcher"].signatures
            ]
            failed = [end["dispatcher"] for end in failures if end["dispatcher"] in kernels]
            if not failed or failures[-1] is not ends[-1]:
                raise
            for kernel in failed:
                _define_again(kernel)
            fault = error
            if isinstance(error, KeyError):  # Numba gives no more than the name.
                fault = TypingError(f"it uses the field {error}, which the record does not have")
            elif isinstance(error, AttributeError):  # Numba passes on that of np.epx as it is.
                fault = TypingError(str(error))
            fault.add_note(f"The fault is in the function {failed[0].__name__}.")
            raise fault from None


def _define_again(kernel: Any) -> None:
    """Replace a kernel, which would repeat its error even after the helper at fault is mended."""
    variables = kernel.py_func.__globals__
    if variables.get(kernel.__name__) is kernel:
        decorator = numba.jit(locals=kernel.locals, **kernel.targetoptions)
        variables[kernel.__name__] = decorator(kernel.py_func)


def _reached(start: Any) -> list[Any]:
    """List the objects to which `start` refers, directly or not, short of any library."""
    reached: dict[int, Any] = {}
    pending = [start]
    while pending:
        value = pending.pop()
        if id(value) in reached or _is_of_a_library(value):
            continue
        reached[id(value)] = value
        if is_jitted(value):
            pending.append(value.py_func)
        elif isinstance(value, FunctionType):
            pending += [globals_read(value), vars(value), value.__closure__]
            pending += [value.__defaults__, value.__kwdefaults__]
        else:
            pending += filter(gc.is_tracked, gc.get_referents(value))
    return list(reached.values())


def _is_of_a_library(value: Any) -> bool:
    name = value.__name__ if isinstance(value, ModuleType) else getattr(value, "__module__", None)
    if not isinstance(name, str) or name == "__main__" or isinstance(value, partial):
        return False
    package = name.partition(".")[0]
    if package == "pcsrepro" or package in sys.stdlib_module_names:
        return True
    file = getattr(sys.modules.get(name), "__file__", None) or ""
    return not {"site-packages", "dist-packages"}.isdisjoint(Path(file).parts)
