"""How kernels are compiled and cached, and a clock that does not count the wait."""

import hashlib
import os
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numba
import platformdirs
from numba.core import event


def _cache_folder() -> str | None:
    """A folder for this version of all the kernel sources, outside the install.

    Numba alone watches only the file that defines a kernel, and would keep serving machine code
    that has the old version of another file's kernel built in.
    """
    digest = hashlib.sha256(f"{numba.__version__} {numba.config.BOUNDSCHECK}".encode())
    for source in sorted(Path(__file__).parent.rglob("*.py")):
        digest.update(source.read_bytes())
    root = os.environ.get("NUMBA_CACHE_DIR") or platformdirs.user_cache_dir("pcsrepro")
    folder = Path(root, f"kernels-{digest.hexdigest()[:16]}")
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return None  # compile in every process rather than fail
    return str(folder)


_CACHE_FOLDER = _cache_folder()
_NO_WRAPPERS = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True}


def _compile(function: Callable[..., Any], **options: bool) -> Any:
    users_folder = numba.config.CACHE_DIR
    numba.config.CACHE_DIR = _CACHE_FOLDER or users_folder  # read once, at decoration
    try:
        return numba.njit(
            function,
            cache=_CACHE_FOLDER is not None,
            nogil=True,
            error_model="numpy",
            # Without Numba's runtime, passing arrays around costs no reference counting, and a
            # kernel that allocates does not compile.
            _nrt=False,
            **options,
        )
    finally:
        numba.config.CACHE_DIR = users_folder


def kernel(function: Callable[..., Any]) -> Any:
    """Compile a function on its first call."""
    return _compile(function, no_cfunc_wrapper=True)


def replaceable(function: Callable[..., Any]) -> Any:
    """A kernel that is handed to another as an argument, where a user's own can stand in."""
    return _compile(function)


def inner(function: Callable[..., Any]) -> Any:
    """A kernel that only kernels may call. Having no way in from Python saves compile time."""
    return _compile(function, **_NO_WRAPPERS)


def inlined(function: Callable[..., Any]) -> Any:
    """An inner kernel so small that passing it its arrays would cost more than its work."""
    return _compile(function, forceinline=True, **_NO_WRAPPERS)


class _SearchClock(event.Listener):
    """Seconds that stand still while Numba compiles or loads a kernel."""

    def __init__(self) -> None:
        self._compilations: list[None] = []
        self._stopped_at = self._lost = 0.0

    @property
    def compiling(self) -> bool:
        return bool(self._compilations)

    def __call__(self) -> float:
        return (self._stopped_at if self._compilations else time.perf_counter()) - self._lost

    def on_start(self, _: event.Event) -> None:
        if not self._compilations:
            self._stopped_at = time.perf_counter()
        self._compilations.append(None)

    def on_end(self, _: event.Event) -> None:
        if len(self._compilations) == 1:
            self._lost += time.perf_counter() - self._stopped_at
        del self._compilations[-1:]


search_clock = _SearchClock()
event.register("numba:compiler_lock", search_clock)
