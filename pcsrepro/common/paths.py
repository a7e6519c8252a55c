"""The paths of the bundled files, and atomic writing, which never leaves half a file behind."""

import csv
import os
import shutil
import stat
import tempfile
import uuid
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from pcsrepro.common.display import spreadsheet_text
from pcsrepro.common.errors import InputError

PathLike = str | os.PathLike[str]

PACKAGE = Path(__file__).resolve().parent.parent
# A wheel carries these inside the package; a checkout has them beside it.
BUNDLED = PACKAGE / "_bundled" if (PACKAGE / "_bundled").is_dir() else PACKAGE.parent
DATA = BUNDLED / "data"
NOTEBOOKS = BUNDLED / "notebooks"
PROTOCOL_RUNS = BUNDLED / "figures" / "paper-protocol" / "runs"
_WRITE_PERMISSIONS = stat.S_IWUSR | stat.S_IWGRP | stat.S_IWOTH


def writable_folder(folder: PathLike) -> Path:
    """Create the folder if it is missing, check that a file can be written in it, and return it."""
    path = Path(folder).expanduser()
    try:
        path.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=path).close()
    except FileExistsError:
        raise InputError(f"{path}: cannot write there: it is a file, not a folder") from None
    except OSError as error:
        raise InputError(f"{path}: cannot write there: {error.strerror}") from None
    return path


def writable_file(file: PathLike, suffixes: tuple[str, ...] = ()) -> Path:
    """Return the path of `file`, after checking that it can be written and has one of `suffixes`.

    Call this before long work, so that a wrong path is refused before the time is spent.
    """
    path = Path(file).expanduser()
    if os.path.isdir(path):
        raise InputError(f"{path}: cannot write there: it is a folder")
    if suffixes and path.suffix.lower() not in suffixes:
        raise InputError(f"{path}: the name must end in {' or '.join(suffixes)}")
    writable_folder(path.parent)
    if os.path.exists(path):
        # A file is replaced and not opened, so the system would not protect it. The mode is read
        # as well, because `access` allows the superuser everything.
        if not (os.access(path, os.W_OK) and path.stat().st_mode & _WRITE_PERMISSIONS):
            raise InputError(f"{path}: cannot write there: the file is read-only")
        if not path.is_file():
            raise InputError(f"{path}: cannot write there: it is a device or a pipe, not a file")
    return path


@contextmanager
def replacing(file: PathLike, suffix: str = ".partial") -> Iterator[Path]:
    """Yield a scratch path to write to, which replaces `file` only if the block succeeds.

    A file that exists keeps its permissions.
    """
    path = writable_file(file).resolve()
    scratch = path.with_name(f".{uuid.uuid4().hex}{suffix}")
    try:
        if path.exists():  # This comes first, so that private content is never open to others.
            scratch.touch()
            shutil.copymode(path, scratch)
        yield scratch
        with scratch.open("rb+") as written:
            os.fsync(written.fileno())
        scratch.replace(path)
    except OSError as error:
        raise InputError(f"{file}: cannot write there: {error.strerror}") from None
    finally:
        scratch.unlink(missing_ok=True)


def write_text(file: PathLike, text: str) -> None:
    """Write `text` atomically, in UTF-8 and with the same line ends on every system."""
    with replacing(file) as scratch:
        scratch.write_text(text, encoding="utf-8", newline="\n")


def write_lines(file: PathLike, lines: Iterable[str]) -> None:
    """Write `lines` as `write_text` does, and end each of them with a newline."""
    write_text(file, "\n".join(lines) + "\n")


def write_csv(file: PathLike, rows: Iterable[Iterable[str]]) -> None:
    """Write a CSV file atomically, with cells that a spreadsheet never runs as formulas."""
    with replacing(file) as scratch, scratch.open("w", encoding="utf-8", newline="") as out:
        csv.writer(out, lineterminator="\n").writerows(map(spreadsheet_text, row) for row in rows)
