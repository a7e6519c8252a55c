"""The readers of a table of cities, and of a separate table or list of prizes."""

import re
from itertools import dropwhile

import numpy as np

from pcsrepro.beyond.readers.cells import Row, Sheet, column_texts
from pcsrepro.beyond.readers.headers import GEOGRAPHIC, PLANAR, PRIZE, Table, Titles
from pcsrepro.beyond.readers.joins import (
    index_as_labels,
    labels_for_prizes,
    matching_order,
    prize_order,
)
from pcsrepro.beyond.readers.numerals import ZERO, NumberReader, looks_numeric
from pcsrepro.beyond.readers.totals import without_total
from pcsrepro.common.errors import InputError, blaming, notice
from pcsrepro.model.labels import Labels, row_numbers
from pcsrepro.model.parsed import Parsed, checked_amount, from_points

_PANDAS_SERIES_HEADER = ["", "0"]  # what to_csv writes above a Series that has no name
_IS_LENGTH = re.compile(r"(?<![a-z])(k?m|mi|miles?|ft|easting)(?![a-z])", re.IGNORECASE)
_WORD = re.compile(r"^[^\W\d_]{3}\D*$")  # as in "Oslo", but not in "A" or "City 7"
_OPEN_SEA = 5  # degrees from (0, 0)


def parse_cities(sheet: Sheet, header_index: int, titles: Titles, decimal: str | None) -> Parsed:
    """Read a table that has one row for each city, with its coordinates."""
    table = Table(sheet, header_index, titles)
    rows, columns = table.rows, table.columns
    geographic = columns.keys() >= set(GEOGRAPHIC)
    if geographic and columns.keys() >= set(PLANAR):
        remedy = "keep one pair, or choose with --column"
        raise InputError(f"{table.header.place}: there are both x, y and lat, lon; {remedy}")
    axes = GEOGRAPHIC if geographic else PLANAR
    numeric = [columns[role] for role in axes + PRIZE if role in columns]
    read = NumberReader((row.cell(c) for row in rows for c in numeric), sheet.delimiter, decimal)

    def point(row: Row) -> list[float]:
        return [read(row.cell(columns[a]), row.place, a, below_1000=geographic) for a in axes]

    points = np.array([point(row) for row in rows])
    parsed = from_points(points, (row.place for row in rows), geographic)
    if not (geographic or titles.chosen.keys() & PLANAR):
        _refuse_degrees(points, table)
    parsed.prizes = column_prizes(rows, columns["prize"], read) if "prize" in columns else None
    parsed.labels = [kind for kind in (*table.labels, table.row_names) if kind]
    parsed.unused_columns = table.unused_numeric_titles()
    return parsed


def parse_prizes(sheet: Sheet, source: Parsed, titles: Titles, decimal: str | None) -> np.ndarray:
    """Read a file of prizes, and return them in the order of the cities of `source`."""
    cities, count = labels_for_prizes(source), len(source.distances)
    sheet = _with_decimal_commas_rejoined(sheet, cities, decimal)
    header_index = titles.find_header(sheet, PRIZE)
    if header_index is not None:
        table = Table(sheet, header_index, titles)
        rows, column = table.rows, table.columns["prize"]
        labels, row_names = table.labels, table.row_names
    else:
        rows = _untitled_prizes(sheet, count)
        column = len(rows[0].cells) - 1
        labels, row_names = [], (column_texts(rows, 0) if column > 0 else [])
    # pandas and R write their own numbering of the rows under an empty title.
    is_under_empty_title = header_index is not None or sheet.rows[0].cell(0) == ""
    index = index_as_labels(row_names, cities, is_under_empty_title) if row_names else []
    given = [*labels, *index]
    read = NumberReader((row.cell(column) for row in rows), sheet.delimiter, decimal)
    prizes = column_prizes(rows, column, read)
    order = prize_order(given, cities, [row.place for row in rows])
    if len(order) != count:
        raise InputError(f"there are {len(order)} prizes for {count} cities")
    return prizes[order]


def column_prizes(rows: list[Row], column: int, read: NumberReader) -> np.ndarray:
    """Read the prizes in one column, and check each of them."""
    prizes = [(read(row.cell(column), row.place, "the prize"), row.place) for row in rows]
    return np.array([checked_amount(prize, f"{place}: the prize") for prize, place in prizes])


def _with_decimal_commas_rejoined(sheet: Sheet, cities: list[Labels], decimal: str | None) -> Sheet:
    """Undo the split at commas, if a line such as ``1,5`` is a number and not an id and a prize."""
    rows = [row for row in sheet.rows if not row.is_remark()]
    split = [row.filled() for row in rows if len(row.filled()) > 1]
    if sheet.delimiter != "," or len(rows) < 2 or rows[0].filled() == _PANDAS_SERIES_HEADER:
        return sheet
    if not all(looks_numeric(",".join(cells)) for cells in split):
        return sheet
    ids = [cells[0] for cells in split]
    all_are_split = len(split) == len(rows)
    pandas_index = row_numbers(len(cities[-1]), first=0)
    if any(matching_order(ids, labels) for labels in [*cities, pandas_index]):
        if all_are_split or decimal == ".":
            return sheet
        if decimal is None:
            raise InputError(
                "the commas may mark decimals or follow the cities' ids; give --decimal ',' for "
                "decimals, or --decimal '.' for ids"
            )
    elif all_are_split and decimal != ",":
        # These may be ids with a mistake among them. If so, this raises the error that names it.
        with blaming("if the commas mark decimals, say so with --decimal; if they follow ids"):
            prize_order([ids], cities, [row.place for row in rows])
    # With a semicolon for its delimiter, the sheet's commas are read as decimal marks.
    return Sheet([Row(row.place, [",".join(row.filled())]) for row in sheet.rows], ";")


def _untitled_prizes(sheet: Sheet, count: int) -> list[Row]:
    """Return a row for each city, which holds either its prize, or its label and its prize."""
    lines = [Row(r.place, [c for c in r.cells if c != ""]) for r in sheet.rows if not r.is_remark()]
    rows = without_total(list(dropwhile(Row.is_only_text, lines)))
    if len(rows) == 1:  # The prizes stand side by side, perhaps under their labels.
        across = [line.cells for line in lines[-2:] if len(line.cells) == len(rows[0].cells)]
        rows = [Row(rows[0].place, list(cells)) for cells in zip(*across, strict=True)]
    # pandas gives a nameless Series the title 0. In a list without labels, that 0 is taken for a
    # title only if the depot's prize of 0 follows it.
    if len(rows) == count + 1 and rows[0].cells[-1] in (0, "0"):
        if len(rows[1].cells) > 1:
            rows = rows[1:]
        elif rows[1].cell(0) in ZERO:
            notice(f"the 0 on {rows[0].place} of the prizes is taken for pandas' title")
            rows = rows[1:]
    misfits = [row for row in rows if len(row.cells) != min(len(rows[0].cells), 2)]
    if misfits or not rows:
        layouts = "one prize a line, or a table with a 'prize' column (or --column prize=TITLE)"
        raise InputError(f"{(misfits or sheet.rows)[0].place}: give {layouts}")
    return rows


def _refuse_degrees(points: np.ndarray, table: Table) -> None:
    """Refuse x and y that look like longitude and latitude, as map programs export them."""
    x_title, y_title = (str(table.header.cell(table.columns[axis])) for axis in PLANAR)
    x_cells = column_texts(table.rows, table.columns["x"])
    if any(map(_IS_LENGTH.search, [x_title, *x_cells])):
        return
    names = column_texts(table.rows, table.columns["name"]) if "name" in table.columns else []
    has_place_names = sum(bool(_WORD.search(name)) for name in names) > len(points) / 2
    if _look_like_degrees(points, has_place_names):
        lon, lat = (x_title, y_title) if abs(points[:, 1]).max() <= 90 else (y_title, x_title)
        raise InputError(
            f"{table.header.place}: {x_title} and {y_title} may be degrees or points in a plane. "
            f"For degrees, give --column lon={lon} --column lat={lat}, or the other way round; "
            f"for a plane, --column x={x_title} (columns= in Python)"
        )


def _look_like_degrees(points: np.ndarray, has_place_names: bool) -> bool:
    """Tell places on the globe from points in a plane, which usually start near (0, 0).

    Degrees have decimals and lie within their range. The sea around (0, 0) has no cities.
    """
    extents = abs(points).max(axis=0)
    has_decimals = (points % 0.5).any()
    if not (has_decimals and _OPEN_SEA < extents.max() <= 180 and extents.min() <= 90):
        return False
    nearest, spread = np.hypot(*points.T).min(), np.ptp(points, axis=0).max()
    has_negatives = points.min() < 0
    if has_place_names and has_negatives:  # These may be the cities of several continents.
        return nearest > _OPEN_SEA
    is_likelier = has_negatives or (has_place_names and extents.max() > 2 * _OPEN_SEA)
    return nearest > (spread / 2 if is_likelier else spread)
