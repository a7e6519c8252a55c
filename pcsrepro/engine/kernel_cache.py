"""The cache on disk that keeps the kernels' machine code from one process to the next.

Numba's own cache misses an edit to a kernel that is called from another file, and it fails on a
damaged file or a full disk. This one is named after all the kernels' sources, and falls back to
compiling.
"""

import functools
import gzip
import hashlib
import os
import pickle
import sys
import zlib
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numba
import platformdirs
from numba.core import caching, serialize

from pcsrepro._errors import InputError, aside, notice
from pcsrepro.files.paths import PACKAGE, replacing

_KERNEL_FOLDERS = ("engine", "paper", "beyond")


def kernel_digest() -> str:
    """Hash the bytes of the files from which kernels are compiled. The digest names the cache."""
    digest = hashlib.sha256()
    patterns = [f"{folder}/**/*.py" for folder in _KERNEL_FOLDERS]
    for pattern in [*patterns, "solver.py"]:
        for source in sorted(PACKAGE.glob(pattern)):
            digest.update(source.read_bytes().replace(b"\r\n", b"\n"))
    return digest.hexdigest()[:20]


KERNEL_DIGEST = kernel_digest()  # It is taken at import, so it describes what this process runs.
CACHE_ROOT = os.environ.get("NUMBA_CACHE_DIR") or platformdirs.user_cache_dir("pcsrepro")
# The digest does not cover a kernel from anywhere else, so its cached code would outlive an edit.
CACHED_PACKAGES = tuple(f"pcsrepro.{folder}." for folder in _KERNEL_FOLDERS)
_notice_once = functools.cache(notice)
_aside_once = functools.cache(aside)


class KernelCache(caching.NullCache, caching.CompileResultCacheImpl):
    """The machine code of one kernel. It is kept in gzip files, because they carry a checksum."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self._name = f"{function.__module__}.{function.__name__}"

    def load_overload(self, signature: Any, context: Any) -> Any:
        """Return the kernel's code for these types of argument, or None to have it compiled."""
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
        """Keep the code that has just been compiled, if it is safe and possible to do so."""
        if kernel_digest() != KERNEL_DIGEST or result.library.has_dynamic_globals:
            return
        packed = gzip.compress(serialize.dumps(self.reduce(result)), compresslevel=1)
        try:
            with replacing(self._path(signature, result.codegen)) as scratch:
                scratch.write_bytes(packed)
        except InputError:
            _notice_once(f"cannot write to {CACHE_ROOT}, so compiled kernels are not kept")

    def _path(self, signature: Any, target: Any) -> Path:
        versions = sys.version, numba.__version__, numba.config.BOUNDSCHECK, target.magic_tuple()
        variant = hashlib.sha256(repr((signature, versions)).encode()).hexdigest()[:16]
        return Path(CACHE_ROOT, f"kernels-{KERNEL_DIGEST}", f"{self._name}-{variant}.gz")
