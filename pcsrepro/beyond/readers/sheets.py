"""The choice of a reader for a sheet: a table of cities, a benchmark set or a matrix.

This module also recognises common formats that are not read, so that the error can name them.
"""

import re
from contextlib import suppress

from pcsrepro.beyond.readers.benchmark_sets import parse_benchmark
from pcsrepro.beyond.readers.cells import PREAMBLE_ROWS, Sheet
from pcsrepro.beyond.readers.headers import GEOGRAPHIC, PLANAR, Titles
from pcsrepro.beyond.readers.matrices import find_square, parse_matrix
from pcsrepro.beyond.readers.numerals import looks_numeric
from pcsrepro.beyond.readers.tables import parse_cities
from pcsrepro.common.errors import InputError, collecting_notices
from pcsrepro.model.parsed import Parsed

_AS_TABLE = "save a table with the columns name, lat, lon and prize"
# How such a file begins, and what to tell the user.
_OTHER_FORMATS = {
    r"<(\?xml|gpx|kml)": f"XML (GPX, KML) is not read; {_AS_TABLE}",
    r'\{\s*"|\[\s*[\[{]': f"JSON is not read; {_AS_TABLE}, or give Instance.from_matrix the costs",
}
# How such a cell begins, and what to tell the user.
_OTHER_CELLS = {
    r"POINT ?Z? ?\(": f"places in WKT, as POINT (lon lat), are not read; {_AS_TABLE}",
    r"(\d+ days?,? )?\d+:\d\d(:\d\d)?$": "times are not read; write the costs as minutes",
}


def refuse_other_formats(text: str) -> None:
    """Refuse XML and JSON, and say what to give instead."""
    for pattern, cause in _OTHER_FORMATS.items():
        if re.match(rf"\s*({pattern})", text):
            raise InputError(cause)


def parse_sheet(sheet: Sheet, titles: Titles, decimal: str | None) -> Parsed:
    """Read a sheet with the first reader whose layout it has."""
    header_index = titles.find_header(sheet, PLANAR, GEOGRAPHIC)
    if header_index is not None:
        return parse_cities(sheet, header_index, titles, decimal)
    if parsed := parse_benchmark(sheet, decimal):
        return parsed
    try:
        return parse_matrix(sheet, titles, decimal)
    except InputError:
        _refuse_other_layouts(sheet)
        raise


def holds_cities(sheet: Sheet, titles: Titles) -> bool:
    """Return whether a sheet of a workbook has the layout of a table of cities or of a matrix.

    The values are not read, so that a typing error cannot cause another sheet to be chosen.
    """
    if titles.find_header(sheet, PLANAR, GEOGRAPHIC) is not None:
        return True
    with collecting_notices(), suppress(InputError):  # Notices are given when the sheet is read.
        _, body, _, _ = find_square(sheet, titles)
        return len(body) > 1
    return False


def _refuse_other_layouts(sheet: Sheet) -> None:
    """Say what an unreadable sheet holds, if that is WKT points, clock times or an edge list."""
    for pattern, cause in _OTHER_CELLS.items():
        for row in sheet.rows[:PREAMBLE_ROWS]:
            if any(re.match(pattern, str(cell)) for cell in row.cells):
                raise InputError(f"{row.place}: {cause}") from None
    # An edge list is long and narrow. Its origins repeat, and some of them are destinations too.
    edges = [row.cells for row in sheet.rows[1:] if len(row.cells) > 2]
    origins, destinations = {edge[0] for edge in edges}, {edge[1] for edge in edges}
    links_cities = len(origins) < len(edges) and origins & destinations
    if links_cities and len(edges) > len(edges[0]) and looks_numeric(edges[0][-1]):
        raise InputError(
            "this looks like a list of legs (from, to, cost), which is not read; "
            "pivot it into a square matrix, with an empty cell for each missing leg"
        ) from None
