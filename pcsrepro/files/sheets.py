"""What a sheet of cells holds: a table of cities, a benchmark, a matrix, or none of them."""

import re
from contextlib import suppress

from pcsrepro._errors import InputError, collecting_notices
from pcsrepro.files.benchmark_sets import parse_benchmark
from pcsrepro.files.cells import PREAMBLE_ROWS, Sheet, looks_numeric
from pcsrepro.files.headers import GLOBE, PLANE, Titles
from pcsrepro.files.matrices import find_square, parse_matrix
from pcsrepro.files.parsed import Parsed
from pcsrepro.files.tables import parse_cities

_AS_TABLE = "save a table with the columns name, lat, lon and prize"
_OTHER_FORMATS = {
    r"<(\?xml|gpx|kml)": f"XML (GPX, KML) is not read; {_AS_TABLE}",
    r'\{\s*"|\[\s*[\[{]': f"JSON is not read; {_AS_TABLE}, or give Instance.from_matrix the costs",
}
_OTHER_CELLS = {
    r"POINT ?Z? ?\(": f"places in WKT, as POINT (lon lat), are not read; {_AS_TABLE}",
    r"(\d+ days?,? )?\d+:\d\d(:\d\d)?$": "times are not read; write the costs as minutes",
}


def refuse_other_formats(text: str) -> None:
    for pattern, cause in _OTHER_FORMATS.items():
        if re.match(rf"\s*({pattern})", text):
            raise InputError(cause)


def parse_sheet(sheet: Sheet, titles: Titles, decimal: str | None) -> Parsed:
    if (header := titles.find_header(sheet, PLANE, GLOBE)) is not None:
        return parse_cities(sheet, header, titles, decimal)
    if parsed := parse_benchmark(sheet, decimal):
        return parsed
    try:
        return parse_matrix(sheet, titles, decimal)
    except InputError as error:
        raise _better_reason(sheet) or error from None


def holds_cities(sheet: Sheet, titles: Titles) -> bool:
    """By its shape alone, so that a slip in the right sheet does not hand the choice to another."""
    if titles.find_header(sheet, PLANE, GLOBE) is not None:
        return True
    with collecting_notices(), suppress(InputError):  # they are given when the sheet is read
        _, body, _, _ = find_square(sheet, titles)
        return len(body) > 1
    return False


def _better_reason(sheet: Sheet) -> InputError | None:
    """Name what the sheet is, if it is something that people often try."""
    rows = sheet.rows[:PREAMBLE_ROWS]
    for pattern, cause in _OTHER_CELLS.items():
        for row in rows:
            if any(re.match(pattern, str(cell)) for cell in row.cells):
                return InputError(f"{row.place}: {cause}")
    legs = [row.cells for row in sheet.rows[1:] if len(row.cells) > 2]
    origins, goals = ({leg[end] for leg in legs} for end in (0, 1))
    if origins & goals and len(origins) < len(legs) > len(legs[0]) and looks_numeric(legs[0][-1]):
        return InputError(
            "this looks like a list of legs (from, to, cost), which is not read; "
            "pivot it into a square matrix, with an empty cell for each missing leg"
        )
    return None
