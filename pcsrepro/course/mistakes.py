"""Show an error in a notebook as its message, and the reader's own lines that led to it."""

import linecache
import re
import sysconfig
import traceback
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from pcsrepro.common.paths import PACKAGE

_LIBRARIES = str(PACKAGE), sysconfig.get_path("stdlib"), sysconfig.get_path("purelib")
_PLACE = re.compile(r'^  File "(.+)", line (\d+), in (.+)$', re.MULTILINE)
_MOST_PLACES = 5


def show_briefly(shell: Any, kind: Any, error: Any, stack: Any, tb_offset: Any = None) -> None:
    """Show an error without the libraries' frames. IPython calls this in place of its traceback."""
    error._render_traceback_ = lambda: summary(error)  # IPython's way to replace the text
    shell.showtraceback((kind, error, stack))
    del error._render_traceback_  # Then %tb shows it all.


def summary(error: BaseException) -> list[str]:
    """Return the lines to show for an error, with the message first."""
    lines = [f"{type(error).__name__}: {error}"]
    if "NoneType" in str(error):
        lines.insert(0, "Is a `return` missing? A function without one gives None.")
    lines += [note for note in getattr(error, "__notes__", []) if not _PLACE.search(note)]
    places = list(dict.fromkeys(_readers_places(error)))[:_MOST_PLACES]
    return [*lines, "", *places, "", "For the whole traceback, run %tb in a new cell."]


def _readers_places(error: BaseException) -> Iterator[str]:
    """Yield the reader's lines in the traceback, starting from the one nearest to the fault."""
    # The frames of a worker process come back only as text, so the text is what we search.
    for part in "".join(traceback.format_exception(error)).split("Traceback (most recent"):
        for file, number, function in reversed(_PLACE.findall(part)):
            path, source = Path(file), linecache.getline(file, int(number)).strip()
            is_library = any(map(path.is_relative_to, _LIBRARIES)) or path.parent.name == "checks"
            if file == "<dynamic-code>":  # A worker's copy of a function does not know its cell.
                yield f"In {function}, line {number} of its cell."
            elif source and not is_library:
                place = "the cell" if function == "<module>" else function
                yield f"In {place}, line {number}:  {source}"
