"""The way from what `load` has read to a `Parsed`, for a table of cities, a matrix or prizes."""

import os
import shlex
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import Any

from pcsrepro.beyond.readers.cells import Sheet, sheet_from_frame, sheet_from_text
from pcsrepro.beyond.readers.headers import PRIZE, Titles
from pcsrepro.beyond.readers.sheets import holds_cities, parse_sheet, refuse_other_formats
from pcsrepro.beyond.readers.tables import parse_prizes
from pcsrepro.beyond.readers.workbooks import sheet_from_workbook
from pcsrepro.common.display import listed
from pcsrepro.common.errors import InputError, blaming, unknown
from pcsrepro.model.cities import add_index
from pcsrepro.model.loading import read_file
from pcsrepro.model.parsed import Parsed
from pcsrepro.model.prizes import RULES, is_prize_file


def parse_source(
    content: Any,
    label: str,
    prizes: Any,
    columns: Mapping[str, str] | None,
    sheet: str | None,
    decimal: str | None,
    encoding: str | None,
) -> Parsed:
    """Parse a DataFrame, or what `read_file` has returned, with its file of prizes if it has one.

    `label` names the source in messages. The other arguments are those of `load`.
    """
    titles = Titles(columns)
    with blaming(label):
        cities = _in_cells(content, label, sheet, partial(holds_cities, titles=titles))
    prize_sheet = None
    if is_prize_file(prizes):
        prize_sheet = _read_prize_file(Path(prizes).expanduser(), titles, encoding)
    with blaming(label):
        titles.check_chosen([read for read in (cities, prize_sheet) if isinstance(read, Sheet)])
        parsed = parse_sheet(cities, titles, decimal) if isinstance(cities, Sheet) else cities
        if prizes is None and parsed.prizes is None and parsed.unused_columns:
            raise _unrecognised_prizes(parsed.unused_columns)
    if hasattr(content, "columns"):
        add_index(parsed, content)
    if prize_sheet:
        with blaming(prizes):
            parsed.prizes = parse_prizes(prize_sheet, parsed, titles, decimal)
    return parsed


def _in_cells(
    content: Any, source: object, sheet: str | None, fits: Callable[[Sheet], bool]
) -> Sheet | Parsed:
    """Split the content into cells, unless it is parsed already. `fits` picks the sheet."""
    if isinstance(content, bytes):
        return sheet_from_workbook(content, source, None if sheet is None else str(sheet), fits)
    if sheet is not None:
        raise InputError(f"there is no sheet {sheet!r}, as this is no .xlsx workbook")
    if isinstance(content, str):
        refuse_other_formats(content)
        return sheet_from_text(content)
    return content if isinstance(content, Parsed) else sheet_from_frame(content)


def _read_prize_file(path: Path, titles: Titles, encoding: str | None) -> Sheet:
    if not os.path.exists(path):
        raise InputError(f"{path}: no such file, and {unknown('prize rule', str(path), RULES)}")

    def holds_prizes(sheet: Sheet) -> bool:
        return titles.find_header(sheet, PRIZE) is not None

    with blaming(path):
        content = _in_cells(read_file(path, encoding), path, None, holds_prizes)
        if isinstance(content, Parsed):
            raise InputError("this file holds a whole instance, and not a list of prizes")
        return content


def _unrecognised_prizes(titles: Sequence[str]) -> InputError:
    choice = f"--column {shlex.quote(f'prize={titles[0]}')} (columns={{'prize': {titles[0]!r}}})"
    if not titles[0]:
        choice = "the title prize"
    return InputError(
        f"no column is titled prize, but there are numbers under {listed(titles)}. If those are "
        f"the prizes, say so with {choice}; for made-up prizes, give --prizes bundled"
    )
