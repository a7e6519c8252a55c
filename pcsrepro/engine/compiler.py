"""The decorators that turn a function into a kernel, which Numba compiles to machine code.

================  ============================================================================
``@kernel``       It is called from Python, and compiled on its first call.
``@inner``        It is compiled only as part of the kernels that call it, which saves time.
                  A call from Python runs it as plain Python.
``@inlined``      It is an inner function that is copied into each of its callers.
``@replaceable``  It is a kernel that is passed to another, where a user's own can stand in.
================  ============================================================================

With ``NUMBA_DISABLE_JIT=1`` the decorators do nothing, and every kernel runs as plain Python.
docs/development.md gives the rules for writing kernels, and shows how to debug one.
"""

import pickle
import sys
from collections.abc import Callable
from typing import Any

import numba
import numpy as np
from numba.core import caching, codegen, compiler
from numba.core.compiler_lock import global_compiler_lock
from numba.core.errors import NumbaError
from numba.core.registry import CPUDispatcher

from pcsrepro.engine.kernel_cache import cache_error, enable_cache

JIT_IS_DISABLED = bool(numba.config.DISABLE_JIT)
# Without Numba's runtime (_nrt), a kernel cannot allocate, but it passes arrays without counting
# references to them.
_OPTIONS = {"nopython": True, "nogil": True, "error_model": "numpy", "_nrt": False}


def kernel(function: Callable[..., Any]) -> Any:
    """Compile a function on its first call. It cannot allocate arrays."""
    return function if JIT_IS_DISABLED else _Kernel(function, no_cfunc_wrapper=True)


def replaceable(function: Callable[..., Any]) -> Any:
    """Compile a kernel so that it can be passed to another kernel as an argument."""
    return function if JIT_IS_DISABLED else _Kernel(function, no_cfunc_wrapper=False)


def inner(function: Callable[..., Any]) -> Any:
    """Compile a function as part of each kernel that calls it."""
    return function if JIT_IS_DISABLED else _InnerFunction(function, forceinline=False)


def inlined(function: Callable[..., Any]) -> Any:
    """Compile a small function into its callers, since a call would cost more than its work."""
    return function if JIT_IS_DISABLED else _InnerFunction(function, forceinline=True)


def record_type(*fields: tuple[str, str]) -> np.dtype:
    """Make the NumPy type of a record whose fields are attributes, in Python as in a kernel."""
    return np.dtype((np.record, np.dtype(list(fields), align=True)))


class _Compiled(CPUDispatcher):
    """What kernels and inner functions change in the behaviour of Numba's compiled functions."""

    @global_compiler_lock
    def compile(self, signature: Any) -> Any:
        """Compile, and raise any Ctrl-C that Python ignored because it fell in LLVM's callback."""
        ignored: list[Any] = []
        usual_hook = sys.unraisablehook
        sys.unraisablehook = ignored.append
        try:
            return super().compile(signature)
        except NumbaError as error:  # Numba's own report does not mention this common cause.
            error.add_note(
                f"This is in the kernel {self.__name__}. A kernel cannot make or copy an array, "
                "assign to a slice, or return one."
            )
            raise
        except (OSError, EOFError, pickle.UnpicklingError) as error:
            raise cache_error(error) from None
        finally:
            sys.unraisablehook = usual_hook
            for report in ignored:
                if report.exc_type is KeyboardInterrupt:
                    raise KeyboardInterrupt from None
                usual_hook(report)

    def get_call_template(self, arguments: Any, keywords: Any) -> Any:
        """Treat a constant argument as any value of its type, or Numba would compile for each."""
        return super().get_call_template(tuple(map(numba.types.unliteral, arguments)), keywords)

    def __reduce__(self) -> str:
        return self.__name__  # A worker process imports its own copy by this name.


class _Kernel(_Compiled):
    def __init__(self, function: Callable[..., Any], no_cfunc_wrapper: bool) -> None:
        super().__init__(function, targetoptions=_OPTIONS | {"no_cfunc_wrapper": no_cfunc_wrapper})

    @global_compiler_lock
    def compile(self, signature: Any) -> Any:
        """Choose the cache anew, since the sources may have been edited and reloaded meanwhile."""
        if signature not in self.overloads:
            self._cache = caching.NullCache()
            enable_cache(self)
        return super().compile(signature)


class _InnerFunction(_Compiled):
    def __init__(self, function: Callable[..., Any], forceinline: bool) -> None:
        options = {"no_cfunc_wrapper": True, "no_cpython_wrapper": True, "forceinline": forceinline}
        super().__init__(function, targetoptions=_OPTIONS | options, pipeline_class=_InnerCompiler)

    def __call__(self, *arguments: Any, **keywords: Any) -> Any:
        """Run the function as plain Python, because its machine code has no entry for Python."""
        return self.py_func(*arguments, **keywords)


class _InnerCompiler(compiler.Compiler):
    def compile_extra(self, function: Callable[..., Any]) -> Any:
        self.state.library = _InnerLibrary(self.state.targetctx.codegen(), function.__name__)
        return super().compile_extra(function)


class _InnerLibrary(codegen.JITCodeLibrary):
    """The code of a function that is only ever linked into a kernel.

    Numba would optimise it and make machine code of it, with all that it calls, and then do the
    same again for each function that calls it. Here that is left to the kernel.
    """

    def _optimize_final_module(self) -> None:
        self._shared_module = self._final_module.clone()
        for function in self._shared_module.functions:
            if not function.is_declaration and function.linkage.name == "external":
                function.linkage = "linkonce_odr"  # Several callers may each bring a copy.
        for function in self._final_module.functions:
            if not function.is_declaration:
                function.linkage = "available_externally"  # No machine code is made of it.
