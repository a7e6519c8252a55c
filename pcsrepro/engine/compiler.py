"""How kernels are compiled and cached, and a clock that does not count the wait."""

import functools
import gzip
import hashlib
import os
import pickle
import sys
import time
import zlib
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numba
import platformdirs
from numba.core import caching, codegen, compiler, event, serialize
from numba.core.compiler_lock import global_compiler_lock
from numba.core.registry import CPUDispatcher

from pcsrepro._errors import InputError, aside, notice
from pcsrepro.files.paths import PACKAGE, replacing


def kernel_digest() -> str:
    """A digest of the bytes of the files that kernels are compiled from. It names their cache."""
    digest = hashlib.sha256()
    for pattern in ("engine/*.py", "paper/*.py", "beyond/*/*.py", "solver.py"):
        for source in sorted(PACKAGE.glob(pattern)):
            digest.update(source.read_bytes().replace(b"\r\n", b"\n"))
    return digest.hexdigest()[:20]


KERNEL_DIGEST = kernel_digest()  # taken at import, so it describes what this process runs
_CACHE_ROOT = os.environ.get("NUMBA_CACHE_DIR") or platformdirs.user_cache_dir("pcsrepro")
_notice_once, _aside_once = functools.cache(notice), functools.cache(aside)


class _Cache(caching.NullCache, caching.CompileResultCacheImpl):
    """A kernel's machine code, in gzip files because they carry a checksum.

    Numba's own cache misses an edit to a kernel that is called from another file, and fails on a
    damaged file or a full disk. This one falls back to compiling.
    """

    def __init__(self, function: Callable[..., Any]) -> None:
        self._name = f"{function.__module__}.{function.__name__}"

    def load_overload(self, signature: Any, context: Any) -> Any:
        context.refresh()
        try:
            packed = self._path(signature, context.codegen()).read_bytes()
            payload = pickle.loads(gzip.decompress(packed))
        except (OSError, EOFError, zlib.error):
            _aside_once("compiling the kernels; this takes 10 to 20 seconds, and only once")
            return None
        # After an edit, a reloaded module may hold other code than the cache was made from.
        return self.rebuild(context, payload) if kernel_digest() == KERNEL_DIGEST else None

    def save_overload(self, signature: Any, result: Any) -> None:
        if kernel_digest() != KERNEL_DIGEST or result.library.has_dynamic_globals:
            return
        try:
            with replacing(self._path(signature, result.codegen)) as scratch:
                scratch.write_bytes(gzip.compress(serialize.dumps(self.reduce(result)), 1))
        except InputError:
            _notice_once(f"cannot write to {_CACHE_ROOT}, so compiled kernels are not kept")

    def _path(self, signature: Any, target: Any) -> Path:
        versions = sys.version, numba.__version__, numba.config.BOUNDSCHECK, target.magic_tuple()
        variant = hashlib.sha256(repr((signature, versions)).encode()).hexdigest()[:16]
        return Path(_CACHE_ROOT, f"kernels-{KERNEL_DIGEST}", f"{self._name}-{variant}.gz")


class _LibraryForLinking(codegen.JITCodeLibrary):
    """The code of a function that is only ever linked into a kernel.

    Numba would optimise it and make machine code of it, with all that it calls, and then do the
    same again for each function that calls it. Here that is left to the kernel.
    """

    def _optimize_final_module(self) -> None:
        self._shared_module = self._final_module.clone()
        for function in self._shared_module.functions:
            if not function.is_declaration and function.linkage.name == "external":
                function.linkage = "linkonce_odr"  # several callers may each bring a copy
        for function in self._final_module.functions:
            if not function.is_declaration:
                function.linkage = "available_externally"  # no machine code is made of it


class _CompilerForLinking(compiler.Compiler):
    def compile_extra(self, function: Callable[..., Any]) -> Any:
        self.state.library = _LibraryForLinking(self.state.targetctx.codegen(), function.__name__)
        return super().compile_extra(function)


class _Kernel(CPUDispatcher):
    def __init__(self, function: Callable[..., Any], **options: Any) -> None:
        # Without Numba's runtime (_nrt), passing arrays around costs no reference counting.
        options |= {"nopython": True, "nogil": True, "error_model": "numpy", "_nrt": False}
        if options.get("no_cpython_wrapper"):
            super().__init__(function, targetoptions=options, pipeline_class=_CompilerForLinking)
        else:
            super().__init__(function, targetoptions=options)
            self._cache = _Cache(function)

    @global_compiler_lock
    def compile(self, signature: Any) -> Any:
        """Python would ignore a Ctrl-C that falls in one of LLVM's callbacks, so raise it again."""
        ignored: list[Any] = []
        usual_hook, sys.unraisablehook = sys.unraisablehook, ignored.append
        try:
            return super().compile(signature)
        finally:
            sys.unraisablehook = usual_hook
            for report in ignored:
                if report.exc_type is KeyboardInterrupt:
                    raise KeyboardInterrupt from None
                usual_hook(report)

    def get_call_template(self, arguments: Any, keywords: Any) -> Any:
        """Numba would compile a function once more for each constant that it is called with."""
        return super().get_call_template(tuple(map(numba.types.unliteral, arguments)), keywords)

    def __reduce__(self) -> str:
        return self.__name__  # a worker has its own


def kernel(function: Callable[..., Any]) -> Any:
    """Compile a function on its first call. It cannot allocate arrays."""
    return _Kernel(function, no_cfunc_wrapper=True)


def replaceable(function: Callable[..., Any]) -> Any:
    """A kernel that is handed to another as an argument, where a user's own can stand in."""
    return _Kernel(function)


def inner(function: Callable[..., Any]) -> Any:
    """A kernel that only kernels may call. Having no way in from Python saves compile time."""
    return _Kernel(function, no_cfunc_wrapper=True, no_cpython_wrapper=True)


def inlined(function: Callable[..., Any]) -> Any:
    """An inner kernel so small that passing it its arrays would cost more than its work."""
    return _Kernel(function, no_cfunc_wrapper=True, no_cpython_wrapper=True, forceinline=True)


class _SearchClock(event.Listener):
    """Seconds that stand still while Numba compiles or loads a kernel."""

    def __init__(self) -> None:
        self.compilations = 0  # under way; they nest
        self._stopped_at = self._lost = 0.0

    def __call__(self) -> float:
        return (self._stopped_at if self.compilations else time.perf_counter()) - self._lost

    def on_start(self, _: event.Event) -> None:
        if not self.compilations:
            self._stopped_at = time.perf_counter()
        self.compilations += 1

    def on_end(self, _: event.Event) -> None:
        if self.compilations == 1:
            self._lost += time.perf_counter() - self._stopped_at
        self.compilations = max(0, self.compilations - 1)


search_clock = _SearchClock()
event.register("numba:compiler_lock", search_clock)
