"""The sheets of an xlsx workbook, which openpyxl reads, and the choice among them."""

import io
import re
import warnings
import zipfile
from collections.abc import Callable, Iterator
from typing import Any

from pcsrepro.beyond.readers.cells import Row, Sheet, filled_rows, new_row
from pcsrepro.common.display import listed
from pcsrepro.common.errors import InputError, notice, unknown
from pcsrepro.common.text import check_size
from pcsrepro.model.labels import name_key

# In a worksheet's XML: a cell with a format and no content, and a row that has no other cells.
_EMPTY_CELL = rb'<c r="%b\d+"[^<>]*(?:/>|></c>)'
_EMPTY_ROW = rb'<row r="[^<>]*(?:/>|>(?:%b)*</row>)' % (_EMPTY_CELL % rb"[A-Z]+")
# Empty cells are removed only beyond column CZ, because the nearer ones show how wide a row is.
_PADDING = re.compile(_EMPTY_ROW + b"|" + _EMPTY_CELL % rb"(?:[A-Z]{3}|[D-Z][A-Z])")


def sheet_from_workbook(
    content: bytes, source: object, name: str | None, fits: Callable[[Sheet], bool]
) -> Sheet:
    """Return the sheet that has this `name`, or without a name, the one sheet that `fits`."""
    sheets = _filled_sheets(content, name)
    fitting = [title for title, sheet in sheets.items() if fits(sheet)]
    if not fitting:  # A list of prizes, or a benchmark set, has no titles by which to know it.
        fitting = [title for title, sheet in sheets.items() if _has_numbers(sheet)]
    if len(fitting) > 1:
        raise InputError(
            f"the sheets {listed(fitting)} could all be meant; choose with --sheet (sheet= in "
            "Python), or for prizes, save their sheet as a file of its own"
        )
    title = fitting[0] if fitting else next(iter(sheets))
    if len(sheets) > 1:
        notice(f"{source} has several sheets; reading {title!r} (--sheet names another)")
    return sheets[title]


def _has_numbers(sheet: Sheet) -> bool:
    return not all(map(Row.is_only_text, sheet.rows))


def _filled_sheets(content: bytes, name: str | None) -> dict[str, Sheet]:
    """Return by title the sheets that are not empty, or only the one that has this `name`."""
    import openpyxl

    sheets = {}
    try:
        content = _without_empty_cells(content)
        with warnings.catch_warnings(action="ignore"):  # They are about styles, which we ignore.
            values = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
            formulas = openpyxl.load_workbook(io.BytesIO(content), read_only=True)
            titles = [page.title for page in values.worksheets]
            wanted = [t for t in titles if name is None or name_key(t) == name_key(name)]
            if not wanted:
                raise unknown("sheet", name, titles)
            for title in wanted:
                if rows := filled_rows(_rows(values[title], formulas[title]), may_be_empty=True):
                    sheets[title] = Sheet(rows)
    except InputError:
        raise
    except Exception as error:  # openpyxl has no single exception for a damaged file.
        raise InputError(f"this is not a readable .xlsx workbook ({error})") from None
    if not sheets:
        raise InputError("the workbook is empty" if name is None else f"sheet {name!r} is empty")
    return sheets


def _without_empty_cells(content: bytes) -> bytes:
    """Remove cells that have only a format, because openpyxl would fill in all cells up to them."""
    lean = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as packed, zipfile.ZipFile(lean, "w") as copy:
        check_size(sum(member.file_size for member in packed.infolist()))
        for name in dict.fromkeys(packed.namelist()):
            copy.writestr(name, _PADDING.sub(b"", packed.read(name)))
    return lean.getvalue()


def _rows(values: Any, formulas: Any) -> Iterator[Row]:
    """Yield the rows of one sheet, given its stored values and its formulas.

    A formula that was never computed is kept as text, so that it is not read as an empty cell.
    """
    for page in (values, formulas):
        page.reset_dimensions()  # Some programs store wrong dimensions.
    both = zip(values.iter_rows(), formulas.iter_rows(values_only=True), strict=True)
    for number, (cells, typed) in enumerate(both, start=1):
        shown = (
            text if cell.value is None and cell.data_type == "n" else cell.value
            for cell, text in zip(cells, typed, strict=True)
        )
        yield new_row(f"row {number}", shown)
