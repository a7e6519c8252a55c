"""A file's bytes and text, whatever its compression and encoding."""

import gzip
import io
import re
import zlib
from collections.abc import Iterator
from pathlib import Path

from pcsrepro._errors import InputError, notice

MAX_FILE_BYTES = 256 * 2**20
_CHUNK_BYTES = 2**20
_NAME_IT = "name its encoding with --encoding (encoding= in Python), such as gbk or cp1251"


def check_size(unpacked_bytes: int, limit: int = MAX_FILE_BYTES) -> None:
    if unpacked_bytes > limit:
        raise InputError(f"the content is larger than the limit of {limit >> 20} MiB")


def read_bytes(path: Path, limit: int = MAX_FILE_BYTES) -> bytes:
    """The file's content, unpacked if it is gzipped."""
    try:
        check_size(path.stat().st_size, limit)
        with path.open("rb") as file:  # a pipe does not tell its size
            content = file.read() if path.is_file() else file.read(limit + 1)
        check_size(len(content), limit)
        if not content.startswith(b"\x1f\x8b"):
            return content
        # Measure first and keep nothing, so that a small file cannot claim much memory.
        with gzip.GzipFile(fileobj=io.BytesIO(content)) as unpacking:
            while unpacking.read(_CHUNK_BYTES):
                check_size(unpacking.tell(), limit)
        return gzip.decompress(content)
    except (EOFError, gzip.BadGzipFile, zlib.error) as error:
        raise InputError(f"the gzip file is truncated or damaged ({error})") from None
    except OSError as error:
        raise InputError(f"cannot read it: {error.strerror}") from None


def decode(content: bytes, source: object, encoding: str | None = None) -> str:
    """Text with plain line ends. A byte order mark overrules `encoding`. With neither, bytes that
    are not UTF-8 are taken for Windows-1252."""
    encoding = _marked_encoding(content) or (encoding and str(encoding))
    try:
        text = content.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding:
            raise InputError(f"byte {error.start} is not valid {encoding.upper()}") from None
        lenient = content.decode("utf-8", errors="replace")
        faults = lenient.count("\ufffd")
        if len(lenient) - len(lenient.encode("ascii", errors="ignore")) >= 2 * faults:
            line = content.count(b"\n", 0, error.start) + 1
            raise InputError(f"line {line}: a byte that is not UTF-8; {_NAME_IT}") from None
        text = content.decode("cp1252", errors="replace")
        if "\0" not in text:
            notice(f"{source} is not UTF-8; reading it as Windows-1252. If it is not, {_NAME_IT}")
    except (LookupError, ValueError):
        raise InputError(f"unknown encoding {encoding!r}; give one such as gbk or cp1251") from None
    text = text.lstrip("\ufeff").rstrip("\0\x1a")
    if "\0" in text:
        raise InputError("this is neither a text file nor an .xlsx workbook")
    if not text.strip():
        raise InputError("the file is empty")
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


def lines_of(text: str) -> Iterator[str]:
    """The lines with their ends, one at a time, so that a refusal need not wait for the rest."""
    return (line[0] for line in re.finditer(r".*\n|.+", text))


def _marked_encoding(content: bytes) -> str | None:
    # UTF-32's little-endian byte order mark begins with UTF-16's, so it goes first.
    for encoding in ("utf-32-le", "utf-32-be", "utf-16-le", "utf-16-be", "utf-8"):
        if content.startswith("\ufeff".encode(encoding)):
            return encoding
    # Without a mark, UTF-16 shows by the zero in every other byte of Latin text.
    head = content[:200]
    for zeros, encoding in ((head[1::2], "utf-16-le"), (head[::2], "utf-16-be")):
        if zeros.count(0) > 0.8 * len(zeros):
            return encoding
    return None
