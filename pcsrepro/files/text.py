"""The bytes and the text of a file, whatever its compression and its encoding."""

import gzip
import io
import re
import zlib
from collections.abc import Iterator
from pathlib import Path

from pcsrepro._errors import InputError

MAX_FILE_BYTES = 256 * 2**20
_CHUNK_BYTES = 2**20
_GZIP_SIGNATURE = b"\x1f\x8b"
_NOT_TEXT = "this is neither a text file nor an .xlsx workbook"
_REMEDY = (
    "save the file as UTF-8, or name its encoding (encoding= in Python): Excel writes "
    "--encoding cp1252 in Western Europe and the Americas, and cp1250, cp1251 or gbk elsewhere"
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


def decode(content: bytes, encoding: str | None = None) -> str:
    """Return the text of a file, with a plain newline at the end of each line.

    A byte order mark overrules `encoding`. With neither, the text is UTF-8.
    """
    encoding = _evident_encoding(content, default=str(encoding) if encoding else None)
    try:
        text = content.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding:
            raise InputError(f"byte {error.start} is not valid {encoding.upper()}") from None
        if b"\0" in content:
            raise InputError(_NOT_TEXT) from None
        line = content.count(b"\n", 0, error.start) + 1
        raise InputError(f"line {line}: a byte that is not UTF-8; {_REMEDY}") from None
    except (LookupError, ValueError):
        raise InputError(f"unknown encoding {encoding!r}; give one such as gbk or cp1251") from None
    text = text.lstrip("\N{BYTE ORDER MARK}").rstrip("\0\x1a")  # DOS ends a file with \x1a.
    if "\0" in text:
        raise InputError(_NOT_TEXT)
    if not text.strip():
        raise InputError("the file is empty")
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


def lines_of(text: str) -> Iterator[str]:
    """Yield the lines lazily, with their ends, so that a large file can be refused early."""
    return (line[0] for line in re.finditer(r".*\n|.+", text))


def _evident_encoding(content: bytes, default: str | None) -> str | None:
    """Return the encoding that the first bytes show, or `default` if they show none."""
    # UTF-32's little-endian byte order mark begins with UTF-16's, so it goes first.
    for encoding in ("utf-32-le", "utf-32-be", "utf-16-le", "utf-16-be", "utf-8"):
        if content.startswith("\N{BYTE ORDER MARK}".encode(encoding)):
            return encoding
    # Without a mark, UTF-16 shows by the zero in every other byte of Latin text.
    head = content[:200]
    for zeros, encoding in ((head[1::2], "utf-16-le"), (head[::2], "utf-16-be")):
        if zeros.count(0) > 0.8 * len(zeros):
            return encoding
    return default
