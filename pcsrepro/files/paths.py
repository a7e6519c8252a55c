"""Where bundled files are, and writing that never leaves half a file."""

import csv
import os
import tempfile
import uuid
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from pcsrepro._display import spreadsheet_text
from pcsrepro._errors import InputError

PathLike = str | os.PathLike[str]

PACKAGE = Path(__file__).resolve().parent.parent
# A wheel carries these inside the package; a checkout has them beside it.
BUNDLED = PACKAGE / "_bundled" if (PACKAGE / "_bundled").is_dir() else PACKAGE.parent
DATA = BUNDLED / "data"
NOTEBOOKS = BUNDLED / "notebooks"
PROTOCOL_RUNS = BUNDLED / "figures" / "paper-protocol" / "runs"
EVIDENCE = BUNDLED / "figures" / "verdict" / "evidence"


def writable_folder(folder: PathLike) -> Path:
    """Make the folder if need be, and prove that it takes a file."""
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
    """Check, before any long work, that `file` can be written and has one of `suffixes`."""
    path = Path(file).expanduser()
    if os.path.isdir(path):
        raise InputError(f"{path}: cannot write there: it is a folder")
    if suffixes and path.suffix.lower() not in suffixes:
        raise InputError(f"{path}: the name must end in {' or '.join(suffixes)}")
    writable_folder(path.parent)
    return path


@contextmanager
def replacing(file: PathLike, suffix: str = ".partial") -> Iterator[Path]:
    """Yield a scratch path, which takes the place of `file` only if the block succeeds."""
    path = writable_file(file).resolve()
    scratch = path.with_name(f".{uuid.uuid4().hex}{suffix}")
    try:
        yield scratch
        with scratch.open("rb+") as written:
            os.fsync(written.fileno())
        scratch.replace(path)
    except OSError as error:
        raise InputError(f"{file}: cannot write there: {error.strerror}") from None
    finally:
        scratch.unlink(missing_ok=True)


def write_text(file: PathLike, text: str) -> None:
    with replacing(file) as scratch:
        scratch.write_text(text, encoding="utf-8", newline="\n")


def write_lines(file: PathLike, lines: Iterable[str]) -> None:
    write_text(file, "\n".join(lines) + "\n")


def write_csv(file: PathLike, rows: Iterable[Iterable[str]]) -> None:
    """Write cells that a spreadsheet takes for numbers or text, and never for formulas."""
    with replacing(file) as scratch, scratch.open("w", encoding="utf-8", newline="") as out:
        csv.writer(out, lineterminator="\n").writerows(map(spreadsheet_text, row) for row in rows)
