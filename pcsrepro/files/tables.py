"""A table of cities, and a table or list of prizes."""

import numpy as np

from pcsrepro._errors import InputError, notice
from pcsrepro.files.cells import NumberReader, Row, Sheet, looks_numeric, sheet_from_text
from pcsrepro.files.headers import GLOBE, PLANE, Table, Titles
from pcsrepro.files.labels import label_text, prize_order, unless_mere_count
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


def prize_sheet(text: str) -> Sheet:
    """In a file of one column, a comma is a decimal mark and no delimiter."""
    sheet = sheet_from_text(text)
    wide = [row.cells for row in sheet.rows if len(row.cells) > 1]
    if (
        sheet.delimiter == ","
        and len(wide) < len(sheet.rows)
        and all(looks_numeric(cells[-1]) for cells in wide)
    ):
        return sheet_from_text(text, delimiter=";")
    return sheet


def parse_prizes(sheet: Sheet, source: Parsed, titles: Titles, decimal: str | None) -> np.ndarray:
    """A column of prizes, in the order of the cities of `source` or beside their labels."""
    cities = source.labels_for_prizes()
    if (header := titles.find_header(sheet, ("prize",))) is not None:
        table = Table(sheet, header, titles)
        rows, column = table.rows, table.columns["prize"]
        labels = [*table.labels, *(unless_mere_count(table.index, cities) if table.index else [])]
    else:
        rows = sheet.rows
        if len(rows) == 1:
            rows = [Row(rows[0].place, [cell]) for cell in rows[0].cells]
        column = len(rows[0].cells) - 1
        if {len(row.cells) for row in rows} not in ({1}, {2}) or rows[0].is_only_text():
            raise InputError(
                "give one prize a line, or a table with a 'prize' column (or --column prize=TITLE)"
            )
        labels = [[label_text(row.cell(0)) for row in rows]] if column else []
    read = NumberReader((row.cell(column) for row in rows), sheet.delimiter, decimal)
    prizes = read.prizes(rows, column)[prize_order(labels, cities, [row.place for row in rows])]
    if len(prizes) != len(source.distances):
        raise InputError(f"there are {len(prizes)} prizes for {len(source.distances)} cities")
    return prizes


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
