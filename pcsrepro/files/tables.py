"""A table of cities, and a table or list of prizes."""

from itertools import dropwhile

import numpy as np

from pcsrepro._errors import InputError, blaming, notice
from pcsrepro.files.cells import ZERO, NumberReader, Row, Sheet, column_texts, looks_numeric
from pcsrepro.files.headers import GLOBE, PLANE, PRIZE, Table, Titles, without_total
from pcsrepro.files.labels import Labels, matching_order, prize_order, unless_mere_count
from pcsrepro.files.parsed import Parsed, from_points


def parse_cities(sheet: Sheet, header: int, titles: Titles, decimal: str | None) -> Parsed:
    table = Table(sheet, header, titles)
    rows, columns = table.rows, table.columns
    geographic = columns.keys() >= set(GLOBE)
    if geographic and columns.keys() >= set(PLANE):
        remedy = "keep one pair, or choose with --column"
        raise InputError(f"{table.header.place}: there are both x, y and lat, lon; {remedy}")
    axes = GLOBE if geographic else PLANE
    numeric = [columns[role] for role in (*axes, "prize") if role in columns]
    read = NumberReader((row.cell(c) for row in rows for c in numeric), sheet.delimiter, decimal)

    points = [
        [read(row.cell(columns[axis]), row.place, axis, small=geographic) for axis in axes]
        for row in rows
    ]
    parsed = from_points(coordinates := np.array(points), (row.place for row in rows), geographic)
    if not (geographic or titles.chosen.keys() & PLANE):
        _doubt_plane(coordinates, *(table.header.cell(columns[axis]) for axis in PLANE))
    parsed.prizes = read.prizes(rows, columns["prize"]) if "prize" in columns else None
    parsed.labels = [*table.labels, *([table.index] if table.index else [])]
    parsed.unused_columns = table.unused_numeric_titles()
    return parsed


def parse_prizes(sheet: Sheet, source: Parsed, titles: Titles, decimal: str | None) -> np.ndarray:
    """A column of prizes, in the order of the cities of `source` or beside their labels."""
    cities, count = source.labels_for_prizes(), len(source.distances)
    sheet = _rejoined(sheet, cities, decimal)
    if (header := titles.find_header(sheet, PRIZE)) is not None:
        table = Table(sheet, header, titles)
        rows, column = table.rows, table.columns["prize"]
        titled, index = table.labels, table.index
    else:
        rows, titled = _untitled_prizes(sheet, count), []
        column = len(rows[0].cells) - 1
        index = column_texts(rows, 0) if column else []
    labels = [*titled, *(unless_mere_count(index, cities) if index else [])]
    read = NumberReader((row.cell(column) for row in rows), sheet.delimiter, decimal)
    prizes = read.prizes(rows, column)[prize_order(labels, cities, [row.place for row in rows])]
    if len(prizes) != count:
        raise InputError(f"there are {len(prizes)} prizes for {count} cities")
    return prizes


def _rejoined(sheet: Sheet, cities: list[Labels], decimal: str | None) -> Sheet:
    """In a file of one column, a comma is a decimal mark and no delimiter."""
    rows = [row.filled() for row in sheet.rows if not row.is_remark()]
    wide = [cells for cells in rows if len(cells) > 1]
    is_list = sheet.delimiter == "," and len(rows) > 1 and rows[0] != ["", "0"]  # pandas' header
    if not (is_list and all(looks_numeric(",".join(cells)) for cells in wide)):
        return sheet
    ids = [cells[0] for cells in wide]
    from_zero = [str(row) for row in range(len(cities[-1]))]  # as pandas numbers them
    if any(matching_order(ids, own) for own in [*cities, from_zero]):
        if len(wide) == len(rows) or decimal == ".":
            return sheet
        notice("the prizes' commas are taken for decimal marks; if not, give --decimal '.'")
    elif len(wide) == len(rows) and decimal != ",":
        with blaming("if the commas mark decimals, say so with --decimal; if they follow ids"):
            prize_order([ids], cities, [row.place for row in sheet.rows if not row.is_remark()])
    return Sheet([Row(row.place, [",".join(row.filled())]) for row in sheet.rows], ";")


def _untitled_prizes(sheet: Sheet, count: int) -> list[Row]:
    """A row for each city: its prize, or its label and its prize."""
    lines = [Row(r.place, [c for c in r.cells if c != ""]) for r in sheet.rows if not r.is_remark()]
    rows = without_total(list(dropwhile(Row.is_only_text, lines)))
    if len(rows) == 1:  # side by side, perhaps under their labels
        across = [line.cells for line in lines[-2:] if len(line.cells) == len(rows[0].cells)]
        rows = [Row(rows[0].place, list(cells)) for cells in zip(*across, strict=True)]
    # pandas titles a nameless column 0. In a bare list, that shows only before the depot's own 0.
    if len(rows) == count + 1 and rows[0].cells[-1] in (0, "0"):
        if len(rows[1].cells) > 1:
            del rows[0]
        elif rows[1].cell(0) in ZERO:
            notice(f"the 0 on {rows.pop(0).place} of the prizes is taken for pandas' title")
    odd = [row for row in rows if len(row.cells) != min(len(rows[0].cells), 2)]
    if odd or not rows:
        layouts = "one prize a line, or a table with a 'prize' column (or --column prize=TITLE)"
        raise InputError(f"{(odd or sheet.rows)[0].place}: give {layouts}")
    return rows


def _doubt_plane(points: np.ndarray, x_title: str, y_title: str) -> None:
    """Maps' own exports call degrees X and Y. They show by their range, far from (0, 0)."""
    x_reach, y_reach = abs(points).max(axis=0)
    in_range = max(x_reach, y_reach) <= 180 and min(x_reach, y_reach) <= 90
    off_centre = np.hypot(*points.T).min() > np.ptp(points, axis=0).max() / 2
    if in_range and off_centre and (points % 1).any():
        lon, lat = (x_title, y_title) if y_reach <= 90 else (y_title, x_title)
        notice(
            f"{x_title} and {y_title} are read as a plane, but look like degrees. If they are, "
            f"give --column lon={lon} --column lat={lat}; if not, --column x={x_title}"
        )
