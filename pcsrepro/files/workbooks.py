"""The sheets of an xlsx workbook."""

import io
import re
import warnings
import zipfile
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

from pcsrepro._display import listed
from pcsrepro._errors import InputError, notice, unknown
from pcsrepro.files.cells import Row, Sheet, filled_rows, new_row
from pcsrepro.files.labels import name_key
from pcsrepro.files.text import check_size

# In a worksheet's XML: a cell with a format and no content, and a row that has no other cells.
_EMPTY_CELL = rb'<c r="%b\d+"[^<>]*(?:/>|></c>)'
_EMPTY_ROW = rb'<row r="[^<>]*(?:/>|>(?:%b)*</row>)' % (_EMPTY_CELL % rb"[A-Z]+")
# Near cells stay, since they show how wide a row is. These lie beyond column CZ.
_PADDING = re.compile(_EMPTY_ROW + b"|" + _EMPTY_CELL % rb"(?:[A-Z]{3}|[D-Z][A-Z])")


def sheet_from_workbook(
    content: bytes, source: object, name: str | None, fits: Callable[[Sheet], bool]
) -> Sheet:
    """The worksheet of this `name`, or else the one that `fits`."""
    sheets = _filled_sheets(content, name)
    fitting = [title for title, sheet in sheets.items() if fits(sheet)]
    title = next(iter(fitting or sheets))
    if len(fitting) > 1:
        choice = f"the sheets {listed(fitting)} could all be meant; choose with --sheet"
        if title != next(iter(sheets)):
            raise InputError(choice)
        notice(f"{source}: reading the first sheet, but {choice}")
    elif len(sheets) > 1:
        notice(f"{source} has several sheets; reading {title!r} (--sheet names another)")
    return sheets[title]


def _filled_sheets(content: bytes, name: str | None) -> dict[str, Sheet]:
    import openpyxl

    sheets = {}
    try:
        content = _without_empty_cells(content)
        with warnings.catch_warnings(action="ignore"):  # about styles, which are not read
            read = partial(openpyxl.load_workbook, read_only=True)
            values, formulas = (read(io.BytesIO(content), data_only=v) for v in (True, False))
            titles = [page.title for page in values.worksheets]
            wanted = [t for t in titles if name is None or name_key(t) == name_key(name)]
            if not wanted:
                raise unknown("sheet", name, titles)
            for title in wanted:
                if rows := filled_rows(_rows(values[title], formulas[title]), may_be_empty=True):
                    sheets[title] = Sheet(rows)
    except InputError:
        raise
    except Exception as error:  # openpyxl has no exception type of its own for damage
        raise InputError(f"this is not a readable .xlsx workbook ({error})") from None
    if not sheets:
        raise InputError("the workbook is empty" if name is None else f"sheet {name!r} is empty")
    return sheets


def _without_empty_cells(content: bytes) -> bytes:
    """openpyxl would fill in every cell on the way to a formatted one, however far away it is."""
    lean = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as packed, zipfile.ZipFile(lean, "w") as copy:
        check_size(sum(member.file_size for member in packed.infolist()))
        for name in dict.fromkeys(packed.namelist()):
            copy.writestr(name, _PADDING.sub(b"", packed.read(name)))
    return lean.getvalue()


def _rows(values: Any, formulas: Any) -> Iterator[Row]:
    """A formula that was never computed stands as its text, or it would pass for an empty cell."""
    for page in (values, formulas):
        page.reset_dimensions()  # some programs write wrong ones
    both = zip(values.iter_rows(), formulas.iter_rows(values_only=True), strict=True)
    for number, (cells, typed) in enumerate(both, start=1):
        shown = (
            text if cell.value is None and cell.data_type == "n" else cell.value
            for cell, text in zip(cells, typed, strict=True)
        )
        yield new_row(f"row {number}", shown)
