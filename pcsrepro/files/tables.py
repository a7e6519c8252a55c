"""What a sheet of cells means: a table of cities, a distance matrix or a list of prizes."""

import re
import unicodedata
from typing import Any

import numpy as np

from pcsrepro._display import plain_number
from pcsrepro._errors import InputError, notice, unknown
from pcsrepro.distances import distance_matrix, euclidean, great_circle
from pcsrepro.files.cells import (
    PREAMBLE_ROWS,
    NumberReader,
    Row,
    Sheet,
    looks_numeric,
    sheet_from_text,
)
from pcsrepro.files.parsed import Parsed, amount_fault, check_city_count, coordinate_fault, name_key

# Where a table has several titles for one role, the earliest group wins; a tie is refused.
_TITLES = {
    "name": ("name nome nombre cityname", "city cidade ciudad town", "place site location label"),
    "x": ("x xcoord xcoordinate coordx coordenadax", "easting"),
    "y": ("y ycoord ycoordinate coordy coordenaday", "northing"),
    "lat": ("lat latitude latitud",),
    "lon": ("lon lng long longitude longitud",),
    "prize": (
        "prize prizes premio premios",
        "profit profits score scores lucro lucros reward rewards beneficio",
        "value valor",
    ),
}
_ROLES = {
    title: (role, rank)
    for role, groups in _TITLES.items()
    for rank, group in enumerate(groups)
    for title in group.split()
}


_TOTALS = ("total", "totals", "totais", "grand total", "total geral", "sum", "soma")


def parse_sheet(sheet: Sheet, decimal: str | None) -> Parsed:
    """A table of cities if a header names coordinates, and otherwise a distance matrix."""
    for index, header in enumerate(sheet.rows[:PREAMBLE_ROWS]):
        roles = {_role(cell)[0] for cell in header.cells}
        if roles >= {"x", "y"} or roles >= {"lat", "lon"}:
            return _cities(header, sheet.rows[index + 1 :], sheet.delimiter, decimal)
    return _matrix(sheet, decimal)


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


def parse_prizes(sheet: Sheet, city_names: list[str] | None, decimal: str | None) -> np.ndarray:
    """A column of prizes in the cities' order, or beside the cities' numbers or names."""
    for index, header in enumerate(sheet.rows[:PREAMBLE_ROWS]):
        if any(_role(cell)[0] == "prize" for cell in header.cells):
            columns, rows = _columns(header), _without_total(sheet.rows[index + 1 :])
            _check_widths(header, rows)
            titles = [str(cell).casefold() for cell in header.cells]
            if "id" in titles:
                columns.setdefault("name", titles.index("id"))
            break
    else:
        rows = sheet.rows
        if len(rows) == 1:
            rows = [Row(rows[0].place, [cell]) for cell in rows[0].cells]
        if {len(row.cells) for row in rows} not in ({1}, {2}):
            raise InputError("give one prize a line, or a table with a 'prize' column")
        columns = {"prize": 0} if len(rows[0].cells) == 1 else {"name": 0, "prize": 1}

    read = NumberReader((_cell(row, columns["prize"]) for row in rows), sheet.delimiter, decimal)
    prizes = np.array([_amount(read, row, columns["prize"], "the prize") for row in rows])
    if "name" not in columns:
        return prizes
    labels = [name_key(_text(_cell(row, columns["name"]))) for row in rows]
    numbers = [str(number) for number in range(1, len(rows) + 1)]
    names = [name_key(name) for name in city_names or ()]
    if labels == names or not (names or all(map(str.isdecimal, labels))):
        return prizes
    wanted = numbers if all(map(str.isdecimal, labels)) and set(labels) != set(names) else names
    by_label: dict[str, float] = {}
    known = set(wanted)
    for row, label, prize in zip(rows, labels, prizes, strict=True):
        if label not in known:
            error = unknown("city", _text(_cell(row, columns["name"])), city_names or numbers)
            raise InputError(f"{row.place}: {error}")
        if label in by_label:
            raise InputError(f"{row.place}: city {label!r} is listed twice")
        by_label[label] = prize
    if missing := [label for label in wanted if label not in by_label]:
        raise InputError(f"there is no prize for city {missing[0]!r}")
    return np.array([by_label[label] for label in wanted])


def _cities(header: Row, rows: list[Row], delimiter: str | None, decimal: str | None) -> Parsed:
    columns = _columns(header)
    geographic = "lat" in columns and "lon" in columns
    if geographic and "x" in columns and "y" in columns:
        raise InputError(f"{header.place}: there are both x, y and lat, lon; keep one pair")
    rows = [row for row in rows if row.cells != header.cells]
    rows = _without_total(rows)
    check_city_count(len(rows))
    _check_widths(header, rows)
    axes = ("lat", "lon") if geographic else ("x", "y")
    numeric = [columns[role] for role in (*axes, "prize") if role in columns]
    read = NumberReader((_cell(r, column) for r in rows for column in numeric), delimiter, decimal)

    points = []
    for row in rows:
        point = [read(_cell(row, columns[a]), row.place, a, small=geographic) for a in axes]
        if cause := coordinate_fault(point, geographic):
            raise InputError(f"{row.place}: {cause}")
        points.append(point)
    prizes = None
    if "prize" in columns:
        prizes = np.array([_amount(read, row, columns["prize"], "the prize") for row in rows])
    elif unread := [c for i, c in enumerate(header.cells) if c != "" and i not in columns.values()]:
        notice(f"none of the columns {', '.join(map(repr, unread))} is known to hold prizes")
    coordinates = np.array(points)
    return Parsed(
        distance_matrix(coordinates, great_circle if geographic else euclidean),
        prizes=prizes,
        city_names=[_text(_cell(r, columns["name"])) for r in rows] if "name" in columns else None,
        coordinates=coordinates,
        geographic=geographic,
    )


def _matrix(sheet: Sheet, decimal: str | None) -> Parsed:
    """A square of numbers, with or without the cities' names above it or to its left."""
    header, body = _split_matrix(sheet.rows)
    count = len(body)
    check_city_count(count)
    first = max(len(_filled(row)) for row in body) - count
    left = [_text(row.cells[0]) for row in body] if first else []
    above = [_text(cell) for cell in _filled(header)[-count:]] if header else []
    names = left or (above if len(above) == count else [])
    columns = list(range(first, first + count))
    if left and len(above) == count and (keys := [*map(name_key, above)]) != [*map(name_key, left)]:
        by_name = dict(zip(keys, columns, strict=True))
        if len(by_name) < count or set(by_name) != set(map(name_key, left)):
            raise InputError(f"{body[0].place}: the rows' names differ from the columns' names")
        columns = [by_name[name_key(name)] for name in left]

    read = NumberReader((c for row in body for c in row.cells[first:]), sheet.delimiter, decimal)
    distances, diagonal = np.zeros((count, count)), set()
    for origin, row in enumerate(body):
        for goal, column in enumerate(columns):
            if goal != origin:
                distances[origin, goal] = _amount(read, row, column, f"the cost to city {goal + 1}")
            elif looks_numeric(_cell(row, column)):
                diagonal.add(read(_cell(row, column), row.place, "the diagonal"))
    # A headerless table of cities can be square by chance; a real diagonal is one filler.
    if len(diagonal) > 1:
        raise InputError(
            f"{body[0].place}: there is no header with x, y or lat, lon, "
            "and the diagonal varies, so this is no distance matrix either"
        )
    only_numbered = all(map(str.isdecimal, names)) and names[:1] in (["0"], ["1"], [])
    return Parsed(distances, city_names=None if only_numbered else names)


def _split_matrix(rows: list[Row]) -> tuple[Row | None, list[Row]]:
    """The row above the matrix, if any, and the matrix's own rows."""
    widest = max(len(_filled(row)) for row in rows)
    numeric = (any(map(looks_numeric, row.cells)) and len(row.cells) >= widest - 1 for row in rows)
    start = next((index for index, is_numeric in enumerate(numeric) if is_numeric), len(rows))
    header, body = rows[start - 1] if start else None, rows[start:]
    if len(body) > 1 and _is_numbered_header(body):
        header, body = body[0], body[1:]
    width = max((len(_filled(row)) for row in body), default=0)
    named = any(not looks_numeric(row.cells[0]) for row in body[1:])
    titled = header and any(_role(cell)[0] in ("x", "lat", "prize") for cell in header.cells)
    if not body or titled or width not in (len(body) + named, len(body) + 1):
        raise InputError(
            f"{(header or rows[0]).place}: found neither a header with x, y or lat, lon, "
            f"nor a square distance matrix ({len(body)} rows of {width - named} values)"
        )
    return header, body


def _is_numbered_header(rows: list[Row]) -> bool:
    """Whether the first row numbers the columns, as a DataFrame's or a spreadsheet's does."""
    titles = [_text(cell) for cell in _filled(rows[0])[1 - len(rows) :]]
    if titles == [_text(row.cells[0]) for row in rows[1:]] and not looks_numeric(rows[0].cells[0]):
        return True
    counting = [[str(n + start) for n in range(len(rows) - 1)] for start in (0, 1)]
    return len(_filled(rows[0])) == len(titles) and titles in counting


def _role(title: Any) -> tuple[str, int]:
    """What a column holds, whatever its title's case, accents, punctuation and (units)."""
    bare = unicodedata.normalize("NFKD", re.sub(r"[(\[].*", "", str(title))).casefold()
    return _ROLES.get("".join(filter(str.isalnum, bare)), ("", 0))


def _columns(header: Row) -> dict[str, int]:
    ranked = sorted((*_role(title), column) for column, title in enumerate(header.cells))
    columns: dict[str, int] = {}
    for role, rank, column in ranked:
        if role and role not in columns:
            columns[role] = column
        elif role not in ("", "name") and rank == _role(rival := header.cells[columns[role]])[1]:
            both = f"{rival!r} and {header.cells[column]!r}"
            raise InputError(f"{header.place}: {both} could both be the {role}; rename one")
    return columns


def _without_total(rows: list[Row]) -> list[Row]:
    """A spreadsheet's closing row of sums would otherwise pass for a very rich city."""
    if (
        len(rows) > 1
        and name_key(str(next(c for c in rows[-1].cells if c != ""))).rstrip(":") in _TOTALS
    ):
        notice(f"{rows[-1].place} is a row of totals, and is left out")
        return rows[:-1]
    return rows


def _check_widths(header: Row, rows: list[Row]) -> None:
    for row in rows:
        if len(_filled(row)) > len(header.cells):
            raise InputError(
                f"{row.place}: {len(_filled(row))} cells under {len(header.cells)} titles; "
                "is there a decimal comma, or a comma in a name, without quotation marks?"
            )


def _amount(read: NumberReader, row: Row, column: int, what: str) -> float:
    value = read(_cell(row, column), row.place, what)
    if cause := amount_fault(value):
        raise InputError(f"{row.place}: {what} {cause}")
    return value


def _filled(row: Row) -> list[Any]:
    last = next(i for i in reversed(range(len(row.cells))) if row.cells[i] != "")
    return row.cells[: last + 1]


def _cell(row: Row, column: int) -> Any:
    return row.cells[column] if column < len(row.cells) else ""


def _text(cell: Any) -> str:
    return cell if isinstance(cell, str) else str(plain_number(cell))
