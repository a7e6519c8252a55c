"""The bytes of a file, which may be gzipped, and its text."""

import gzip
import io
import re
import zlib
from collections.abc import Iterator
from pathlib import Path

from pcsrepro.common.errors import InputError

MAX_FILE_BYTES = 256 * 2**20
_CHUNK_BYTES = 2**20
_GZIP_SIGNATURE = b"\x1f\x8b"
_OTHER_ENCODINGS = (
    "save the file as UTF-8 text or as .xlsx, or name its encoding (encoding= in Python). Excel's "
    "CSV needs --encoding cp1252 in Western Europe and the Americas, or cp1250, cp1251 or gbk "
    'elsewhere, and its "Unicode text" needs --encoding utf-16'
)


def check_size(unpacked_bytes: int, limit: int = MAX_FILE_BYTES) -> None:
    """Refuse content of more than `limit` bytes."""
    if unpacked_bytes > limit:
        raise InputError(f"the content is larger than the limit of {limit // 2**20} MiB")


def read_bytes(path: Path, limit: int = MAX_FILE_BYTES) -> bytes:
    """Return the content of a file, unpacked if it is gzipped."""
    try:
        check_size(path.stat().st_size, limit)
        with path.open("rb") as file:  # The size of a pipe is known only after reading it.
            content = file.read() if path.is_file() else file.read(limit + 1)
        check_size(len(content), limit)
        if not content.startswith(_GZIP_SIGNATURE):
            return content
        # A first pass only measures, so that a small file cannot unpack into much memory.
        with gzip.GzipFile(fileobj=io.BytesIO(content)) as unpacking:
            while unpacking.read(_CHUNK_BYTES):
                check_size(unpacking.tell(), limit)
        return gzip.decompress(content)
    except (EOFError, gzip.BadGzipFile, zlib.error) as error:
        raise InputError(f"the gzip file is truncated or damaged ({error})") from None
    except OSError as error:
        raise InputError(f"cannot read it: {error.strerror}") from None


def decode(content: bytes, encoding: str | None = None, remedy: str = _OTHER_ENCODINGS) -> str:
    """Return the text of a file, with a plain newline at the end of each line.

    The text is UTF-8, unless `encoding` says otherwise. An error ends with the `remedy`.
    """
    encoding = str(encoding or "UTF-8")
    try:
        text = content.decode(encoding)
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
        raise InputError(f"line {line}: a byte that is not {encoding} text; {remedy}") from None
    except (LookupError, ValueError):
        raise InputError(f"unknown encoding {encoding!r}; give one such as cp1252") from None
    text = text.lstrip("\N{BYTE ORDER MARK}").rstrip("\0\x1a")  # DOS ends a file with \x1a.
    if "\0" in text:
        raise InputError(f"it has zero bytes, so it is not {encoding} text; {remedy}")
    if not text.strip():
        raise InputError("the file is empty")
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


def lines_of(text: str) -> Iterator[str]:
    """Yield the lines lazily, with their ends, so that a large file can be refused early."""
    return (line[0] for line in re.finditer(r".*\n|.+", text))
