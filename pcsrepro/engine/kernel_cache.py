"""Numba's cache on disk, which keeps the kernels' machine code from one process to the next.

Numba misses an edit to a function that a kernel calls from another file. So the cache lies in a
folder that is named after all the sources from which the kernel may be compiled.
"""

import functools
import hashlib
import os
from pathlib import Path
from typing import Any

import numba
import platformdirs
from numba.core import event

from pcsrepro.common.errors import InputError, aside, notice
from pcsrepro.common.paths import PACKAGE, writable_folder

CACHE_ROOT = os.environ.get("NUMBA_CACHE_DIR") or platformdirs.user_cache_dir("pcsrepro")
# For each folder that has kernels, the folders whose code they may call.
_SOURCES = {
    "engine": ("engine", "paper"),
    "paper": ("engine", "paper"),
    "beyond": ("engine", "paper", "beyond"),
}
_notice_once = functools.cache(notice)
_aside_once = functools.cache(aside)


def kernel_digest(folder: str) -> str:
    """Hash the bytes of the files from which the kernels of this folder are compiled."""
    digest = hashlib.sha256(f"bounds checks: {numba.config.BOUNDSCHECK}".encode())
    for sources in _SOURCES[folder]:
        for source in sorted(PACKAGE.glob(f"{sources}/**/*.py")):
            digest.update(source.read_bytes())
    return digest.hexdigest()[:20]


_AT_IMPORT = {folder: kernel_digest(folder) for folder in _SOURCES}


def enable_cache(kernel: Any) -> None:
    """Have Numba keep a kernel's machine code, where that is safe and possible."""
    package, _, module = kernel.py_func.__module__.partition(".")
    folder = module.partition(".")[0]
    if package != "pcsrepro" or folder not in _SOURCES:  # No digest covers its sources.
        return
    if kernel_digest(folder) != _AT_IMPORT[folder]:  # This process may hold old and new code.
        return
    try:
        cache = writable_folder(Path(CACHE_ROOT, f"kernels-{_AT_IMPORT[folder]}"))
    except InputError:  # Numba would turn to __pycache__, where the code outlives an edit.
        _notice_once(f"cannot write to {CACHE_ROOT}, so compiled kernels are not kept")
        return
    usual_folder, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(cache)
    kernel.enable_caching()
    numba.config.CACHE_DIR = usual_folder  # A user's own cached functions stay where they were.


def cache_error(error: Exception) -> InputError:
    """Return the error for a damaged file of the cache, or a full disk."""
    return InputError(
        f"cannot use the compiled kernels in {CACHE_ROOT} ({error}); delete the folders "
        "kernels-* there, or name another place in the variable NUMBA_CACHE_DIR"
    )


class _Announcer(event.Listener):
    """Says why the user has to wait. Numba calls it only for what the cache lacks."""

    def on_start(self, _: event.Event) -> None:
        _aside_once("compiling the kernels; this takes 10 to 20 seconds, and only once")

    def on_end(self, _: event.Event) -> None:
        pass


event.register("numba:compile", _Announcer())
